package mlx.serve;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.security.MessageDigest;
import java.util.regex.Pattern;
import mlx.core.Context;
import mlx.runtime.common.MlxException;

/** The secret that requests must give. It is never printed. */
public final class BearerToken {
  private static final String SCHEME = "Bearer ";
  private static final Pattern WORD = Pattern.compile("\\p{Graph}{16,1024}");

  private final byte[] secret;

  private BearerToken(String secret) {
    this.secret = secret.getBytes(UTF_8);
  }

  /** The token that is all that the file holds. */
  public static BearerToken read(Context context, String file) {
    try (InputStream in = Files.newInputStream(context.resolve(file))) {
      String secret = new String(in.readNBytes(2048), UTF_8).strip();
      if (!WORD.matcher(secret).matches()) {
        throw MlxException.badData(
            file + ": a token is one word of 16 to 1,024 ASCII characters",
            "Make one with: openssl rand -hex 32 >" + file);
      }
      return new BearerToken(secret);
    } catch (IOException e) {
      throw MlxException.cannotRead(file, e);
    }
  }

  /** Whether this value of the header Authorization gives the token. */
  boolean admits(String authorization) {
    // The time that isEqual takes depends on the length of its first argument alone.
    return authorization.regionMatches(true, 0, SCHEME, 0, SCHEME.length())
        && MessageDigest.isEqual(
            authorization.substring(SCHEME.length()).strip().getBytes(UTF_8), secret);
  }
}

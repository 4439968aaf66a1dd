package mlx.score;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.zip.ZipFile;
import mlx.core.Context;
import mlx.core.Uris;
import mlx.runtime.model.Model;
import mlx.runtime.model.ModelFile;

/** Models under the names that users give, which may be streams or URIs. */
public final class ModelFiles {
  /** The fixed part of a zip entry's header, which its name follows. */
  private static final int HEADER_BYTES = 30;

  private ModelFiles() {}

  public static Model read(Context context, String name) {
    return ModelFile.read(context.localInput(name), name);
  }

  /** Writes the model whole, or leaves the old file. */
  public static void write(Context context, Model model, String name) {
    context.write(name, out -> ModelFile.write(model, out));
  }

  /** The checksum by which a promotion's record and a server's replies name a model. */
  public static String sha256(Path file) throws IOException {
    try (DigestInputStream in =
        new DigestInputStream(Files.newInputStream(file), MessageDigest.getInstance("SHA-256"))) {
      in.transferTo(OutputStream.nullOutputStream());
      return HexFormat.of().formatHex(in.getMessageDigest().digest());
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Whether the file starts as a zip and has a model's manifest. */
  public static boolean holdsModel(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      String start =
          new String(
              in.readNBytes(HEADER_BYTES + ModelFile.MANIFEST.length()),
              StandardCharsets.ISO_8859_1);
      return start.startsWith("PK")
          && (start.endsWith(ModelFile.MANIFEST) || (Uris.isLocal(file) && listsManifest(file)));
    } catch (IOException e) {
      return false;
    }
  }

  private static boolean listsManifest(Path file) throws IOException {
    try (ZipFile zip = new ZipFile(file.toFile())) {
      return zip.getEntry(ModelFile.MANIFEST) != null;
    }
  }
}

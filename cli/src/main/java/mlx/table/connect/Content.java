package mlx.table.connect;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.regex.Pattern;
import mlx.runtime.common.MlxException;
import mlx.table.read.Input;
import mlx.table.read.ReadOptions;

/** What a file holds, as its first bytes tell; its name is not trusted. */
public enum Content {
  PARQUET,
  ORC,
  WORKBOOK,
  JSON,
  DELIMITED;

  private static final Pattern JSON_START =
      Pattern.compile("\\s*+(\\{\\s*+[\"}]|\\[\\s*+(\\{|]\\s*+$))");

  static byte[] head(Input input) {
    try (InputStream in = input.open()) {
      return in.readNBytes(Input.HEAD_BYTES);
    } catch (IOException e) {
      throw input.unreadable(e);
    }
  }

  static Content of(Input input, byte[] head, Charset charset, ReadOptions options) {
    String bytes = new String(head, ISO_8859_1);
    String text = new String(head, charset).replace("\ufeff", "");
    long controls = text.chars().filter(c -> c < ' ' && "\t\n\r\f\033".indexOf(c) < 0).count();
    if (bytes.startsWith("PAR1") && (controls > 0 || head.length == 4)) {
      return PARQUET;
    } else if (bytes.startsWith("ORC") && controls > 0) {
      return ORC;
    } else if (bytes.startsWith("PK\003\004")) {
      return WORKBOOK;
    } else if (bytes.startsWith("\320\317\021\340")) {
      throw MlxException.badData(
          input.name() + ": an old or password-protected Excel file",
          "Save it as .xlsx or CSV, with no password.");
    } else if (options.layout().delimiter() != null) {
      return DELIMITED;
    } else if (controls > 3 && controls * 20 > text.length()) {
      throw MlxException.badData(
          input.name() + ": binary data, in no format that mlx reads",
          "Give CSV, TSV, JSON, Parquet, ORC or xlsx, plain or compressed with gzip, bzip2 or zstd.");
    }
    return JSON_START.matcher(text).lookingAt() ? JSON : DELIMITED;
  }
}

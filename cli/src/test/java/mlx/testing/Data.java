package mlx.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import mlx.runtime.common.Json;

/** Where tests find their data. */
public final class Data {
  /** The checkout. */
  public static final Path ROOT =
      Path.of(System.getProperty("mlx.root", "..")).toAbsolutePath().normalize();

  private Data() {}

  /** A file in {@code testdata}. */
  public static Path bundled(String name) {
    return ROOT.resolve("testdata").resolve(name);
  }

  /** A real data set, which may not be redistributed. Without it the test is skipped. */
  public static Path real(String name) {
    return shared("data/" + name);
  }

  /** The answers of statsmodels, scikit-learn and LightGBM on the real data sets. */
  public static JsonNode reference() {
    try {
      return Json.parse(Files.readString(shared("reference.json")), "reference.json");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Path shared(String name) {
    Path file = ROOT.resolveSibling("shared").resolve(name);
    assumeTrue(Files.exists(file), "needs ../shared/" + name);
    return file;
  }
}

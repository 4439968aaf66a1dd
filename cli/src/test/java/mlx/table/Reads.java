package mlx.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import mlx.core.Context;
import mlx.engine.Engine;
import mlx.testing.Engines;
import mlx.testing.Result;
import mlx.testing.Workdir;

/** Reads what a test has written, and gives back what a user would see of it. */
final class Reads {
  final Workdir sh;

  Reads(Path dir) {
    this.sh = new Workdir(dir);
  }

  /** Ingests this content, and returns the rows as JSON with single quotes, one after another. */
  String rows(String content, String options) {
    return json(ingest(content, options));
  }

  String rows(String content) {
    return rows(content, "");
  }

  Result ingest(String content, String options) {
    sh.write("in", content.getBytes(UTF_8));
    return sh.run("mlx ingest in --to jsonl " + options);
  }

  /** Asserts that the content is refused as bad data, with no output. */
  void refuses(String content, String options, String... fragments) {
    sh.write("in", content.getBytes(UTF_8));
    sh.fails(3, "mlx ingest in -o out.parquet " + options, fragments);
    assertFalse(sh.files().contains("out.parquet"));
  }

  /** One column's values as JSON, each written here as a field of a second column. */
  String column(String options, String... fields) {
    String content =
        IntStream.range(0, fields.length)
            .mapToObj(i -> i + "," + fields[i])
            .collect(Collectors.joining("\n", "id,x\n", "\n"));
    return ingest(content, options).lines().stream()
        .map(
            line ->
                line.substring(line.indexOf("\"x\":") + 4, line.length() - 1).replace('"', '\''))
        .collect(Collectors.joining(" "));
  }

  static String json(Result result) {
    return String.join(" ", result.lines()).replace('"', '\'');
  }

  /** Gives an engine to {@code use}, and returns what was said on standard error. */
  String withEngine(Consumer<Engine> use) {
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    try (Engine engine = Engines.noting(sh.path(""), err);
        Context context = engine.context()) {
      use.accept(engine);
    }
    return err.toString(UTF_8);
  }
}

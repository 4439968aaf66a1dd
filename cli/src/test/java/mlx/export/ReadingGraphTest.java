package mlx.export;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.onnx.OnnxFile;
import mlx.onnx.Tensor;
import mlx.runtime.column.Batch;
import mlx.runtime.column.CellType;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.column.Reporter;
import mlx.runtime.parse.Reading;
import mlx.runtime.step.Binding;
import mlx.runtime.step.Cast;
import mlx.runtime.step.ExpressionCompiler;
import mlx.testing.Workdir;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Amounts and the clocks of zones are read in a graph as training read them. */
class ReadingGraphTest {
  private static final String AMOUNTS =
      """
      $12.50;-$1,462.54;$-3;19.5%;-0.07 %;(3.20);($1,000);$(7);3.20-;3.20 EUR-;12 €;US$ 9;+4%;−5 zł;kr.5
      kr 5.5;$-;$.5;1 234 567.89;1'000 CHF;1e3;12;0.1;$1,23;$5%;--3;(3;n/a;five;$;100%;$98,765,432,109.87
      12.3456789012345678;.5%;$0012;1,000,00
      """;

  @TempDir Path dir;

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {".;", ",;", ".;%", ".;$", ".;kr"})
  void anAmountHasTheValueThatTheCastGivesIt(char mark, @Nullable String unit) throws IOException {
    String spelt =
        mark == '.' ? AMOUNTS : AMOUNTS.replace(',', '~').replace('.', ',').replace('~', '.');
    List<String> texts = List.of(spelt.strip().split("[;\n]"));
    Cast.Conversion cast = new Cast.Conversion("price", ColumnType.NUMBER, "" + mark, unit);
    Column expected =
        cast.bind(List.of(CellType.of(ColumnType.TEXT)), new Binding(ExpressionCompiler.NONE, 2))
            .kernel()
            .apply(
                new Batch(
                    texts.size(),
                    new Column[] {Column.of(ColumnType.TEXT, texts.size(), texts::get)}),
                Reporter.NONE)[0];
    OnnxFile file = new OnnxFile("test");
    GraphColumn given =
        new GraphInputs(file)
            .read(new Field("price", ColumnType.TEXT), 1, Reading.typed(List.of()));
    Tensor values = new StepGraph(List.of(given), 2, given.values()).write(cast).get(0).values();
    file.output("value", values.flat(), OnnxFile.FLAT, "");
    List<Object> found = OnnxRuntime.run(file, name -> texts).get("value");
    for (int r = 0; r < texts.size(); r++) {
      assertEquals(expected.number(r), (Double) found.get(r), 1e-14, texts.get(r));
    }
  }

  @Test
  void aModelOfAmountsTakesThemAsText() {
    Workdir sh = new Workdir(dir);
    write(
        sh,
        "price;rate;y",
        n -> "$%d,%03d.25;%d.5%%;%d".formatted(1 + n % 7, n, n % 31, n % 7 + n % 31));
    sh.run("mlx train t.csv --target y --learner linear -o m.mlx");
    OnnxRuntime.assertScoresAsPredict(sh, "m.mlx", "t.csv");
    sh.run("mlx export -m m.mlx -o m.onnx").says("price, rate: text");
  }

  @ParameterizedTest
  @ValueSource(strings = {"Europe/Paris", "Australia/Lord_Howe", "+05:30"})
  void aMomentIsPutOnTheClockOfTraining(String zone) {
    Workdir sh = new Workdir(dir);
    // Around the change to summer time in Paris, and then over decades.
    Instant change = Instant.parse("2024-03-31T01:00:00Z");
    write(
        sh,
        "at,y",
        n -> change.plusSeconds((n - 5) * (n < 10 ? 1 : 9_000_001L)) + "," + n * 7 % 23);
    sh.run(
        "mlx ingest t.csv --zone %s | mlx train --target y --learner linear --penalty 0 -o m.mlx",
        zone);
    OnnxRuntime.assertScoresAsPredict(sh, "m.mlx", "t.csv");
  }

  private static void write(Workdir sh, String header, IntFunction<String> row) {
    sh.write(
        "t.csv",
        Stream.concat(Stream.of(header), IntStream.range(0, 200).mapToObj(row))
            .toArray(String[]::new));
  }
}

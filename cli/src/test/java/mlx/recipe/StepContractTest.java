package mlx.recipe;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import mlx.runtime.recipe.Steps;
import mlx.runtime.step.Step;
import mlx.table.Table;
import mlx.testing.Orders;
import mlx.testing.Result;
import mlx.testing.Workdir;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What every kind of step in the registry must do. */
class StepContractTest {
  @TempDir Path dir;
  private Workdir sh;

  static Stream<String> kinds() {
    return Steps.KINDS.keySet().stream().sorted();
  }

  private Table make(Bench bench, String stage, String file) {
    Orders orders = new Orders(1);
    sh = new Workdir(dir);
    orders.write(sh, "t.csv", orders.rows(1, 120));
    sh.run("mlx ingest t.csv | mlx " + stage + " -o " + file);
    return bench.read(file);
  }

  private Table make(Bench bench, String kind) {
    assertTrue(Orders.STEPS.containsKey(kind), "add an example of " + kind + " to Orders.STEPS");
    return make(bench, Orders.STEPS.get(kind), "made.parquet");
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void isStoredWholeAndItsRecordedCommandMakesItAgain(String kind) {
    try (Bench bench = new Bench(dir)) {
      Table made = make(bench, kind);
      Step step = made.recipe().steps().get(0);
      assertInstanceOf(Steps.KINDS.get(kind), step);
      assertEquals(Steps.write(step), Steps.write(Steps.read(Steps.write(step), kind)));
      assertFalse(String.join("", made.recipe().describe()).isBlank());

      String recorded =
          made.recipe().commands().stream()
              .map(words -> '"' + String.join("\" \"", words) + '"')
              .collect(Collectors.joining(" | mlx "));
      assertEquals(Bench.cells(made), Bench.cells(make(bench, recorded, "again.parquet")));
    }
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void isReplayedOnEveryRawRowAsItWasAppliedAndWithoutSpark(String kind) {
    try (Bench bench = new Bench(dir)) {
      Table made = make(bench, kind);
      List<String> names = made.names();
      Bench.Replayed replayed =
          bench.replay(made, bench.read("t.csv"), "y", names.toArray(String[]::new));

      assertEquals(List.of(), made.recipe().obstacles(names));
      assertEquals(120, replayed.features().get(0).size());
      List<Object> ids = Bench.cells(made, "id");
      for (int c = 0; c < names.size(); c++) {
        List<Object> all = replayed.features().get(c);
        assertEquals(
            Bench.cells(made, names.get(c)),
            ids.stream().map(id -> all.get(((Long) id).intValue() - 1)).toList(),
            names.get(c));
      }
    }
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void refusesColumnsWithNoValuesOrStoresWhatReadsBack(String kind) {
    sh = new Workdir(dir);
    sh.write("t.csv", String.join(",", Orders.COLUMNS), "1,,,,,,,,,Yes,1", "2,,,,,,,,,No,2");
    Result made =
        sh.attempt(
            "mlx ingest t.csv --type x,n=number --type day=date | mlx "
                + Orders.STEPS.get(kind)
                + " -o t.parquet");
    if (made.status() == 0) {
      sh.run("mlx inspect t.parquet");
    } else {
      made.exited(3).doesNotSay("damaged");
    }
  }

  @ParameterizedTest
  @MethodSource("kinds")
  @Tag("slow")
  void learnsTheSameInSparksTasks(String kind) {
    try (Bench bench = new Bench(dir)) {
      Table made = make(bench, kind);
      sh.setting("MLX_TABLE_MEMORY", "0")
          .run("mlx ingest t.csv | mlx " + Orders.STEPS.get(kind) + " -o spread.parquet");
      assertEquals(made.history(), bench.read("spread.parquet").history());
      assertEquals(sh.rows("made.parquet"), sh.rows("spread.parquet"));
    }
  }
}

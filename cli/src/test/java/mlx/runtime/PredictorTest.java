package mlx.runtime;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import mlx.testing.Orders;
import mlx.testing.Workdir;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

/** The library, on models that the command trained. */
class PredictorTest {
  @TempDir static Path dir;
  private static Workdir sh;
  private static Predictor model;

  @BeforeAll
  static void train() {
    sh = new Workdir(dir);
    Orders orders = new Orders(1);
    orders.write(sh, "t.csv", orders.rows(1, 300));
    sh.run("mlx train t.csv --target y --features x,n,day,town,member --learner logistic -o m.mlx");
    model = Predictor.load(sh.path("m.mlx"));
  }

  private static Map<String, Object> row(Object x) {
    return Map.of("x", x, "n", "4", "day", "03/02/2021", "town", "Rome", "member", "Yes");
  }

  private static void refuses(Executable call, String fragment) {
    String message = assertThrows(PredictorException.class, call).getMessage();
    assertTrue(message.contains(fragment), message);
  }

  @Test
  void takesTypedValuesOrTheTextOfTheTrainingFile() {
    sh.write("one.csv", "x;n;day;town;member", "16,1;4;03/02/2021;Rome;Yes");
    sh.run("mlx predict -m m.mlx one.csv -o p.parquet");
    double expected = sh.numbers("p.parquet", "prob_true")[0];

    Prediction typed =
        model.predict(
            Map.of(
                "x",
                16.1f,
                "n",
                4,
                "day",
                LocalDate.of(2021, 2, 3),
                "town",
                "Rome",
                "member",
                true));
    assertEquals(expected, typed.probability("Yes"));
    assertEquals(expected, model.predict(row("16,1")).probability("true"));
    assertEquals("Yes", typed.label());
    assertEquals(List.of(), typed.problems());
    assertEquals(List.of("No", "Yes"), model.labels());
    assertEquals(List.of("x", "n", "day", "town", "member"), model.inputs());
  }

  @Test
  void anUnreadableValueIsMissingAndIsListed() {
    Map<String, Object> missing = new HashMap<>(row(0));
    missing.put("x", null);
    Prediction dirty = model.predict(row("heavy"));
    assertEquals(model.predict(missing).probability("Yes"), dirty.probability("Yes"));
    assertEquals(1, dirty.problems().size());
    assertTrue(dirty.problems().get(0).startsWith("x: cannot read 'heavy'"), dirty::toString);
  }

  @Test
  void takesTheHeaderThatTrainingRenamed() {
    sh.run(
        "mlx ingest t.csv --names c1..c11 | mlx train --target c10 --features c2 --learner logistic -o renamed.mlx");
    Predictor renamed = Predictor.load(sh.path("renamed.mlx"));
    assertEquals("Yes", renamed.predict(Map.of("x", 30)).label());
    assertEquals("No", renamed.predict(Map.of("c2", 0)).label());
  }

  @Test
  void threadsShareOneModel() {
    IntToDoubleFunction score = i -> model.predict(row(i / 100.0)).probability("Yes");
    assertArrayEquals(
        IntStream.range(0, 2000).mapToDouble(score).toArray(),
        IntStream.range(0, 2000).parallel().mapToDouble(score).toArray());
  }

  @Test
  void hasOneExceptionForWhatItCannotDo() {
    refuses(() -> model.predict(Map.of("x", 1)), "no column 'n'");
    refuses(() -> model.predict(row(1)).value(), "probability()");
    refuses(() -> model.predict(row(1)).probability("Maybe"), "no class 'Maybe'");
    refuses(() -> Predictor.load(sh.path("absent.mlx")), "cannot read");
    refuses(() -> Predictor.load(sh.path("t.csv")), "not a model file");
  }

  @Test
  void inspectTellsWhetherAModelIsPortable() {
    assertTrue(sh.run("mlx inspect m.mlx --json").json().get("portable").booleanValue());
    sh.run(
        "mlx recode t.csv --set 's = initcap(note)' | mlx train --target y --features x,s --learner tree -o rare.mlx");
    assertFalse(sh.run("mlx inspect rare.mlx --json").json().get("portable").booleanValue());
    assertTrue(sh.run("mlx inspect rare.mlx").out().contains("initcap"));
    refuses(() -> Predictor.load(sh.path("rare.mlx")), "initcap");
    sh.run("mlx predict -m rare.mlx t.csv -o rare.parquet");
  }
}

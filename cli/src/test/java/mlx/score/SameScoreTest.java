package mlx.score;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import mlx.runtime.Prediction;
import mlx.runtime.Predictor;
import mlx.testing.Orders;
import mlx.testing.Workdir;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Over random tables, recipes and learners, a row's score depends on that row and the model. */
@ParameterizedClass
@ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8})
@Tag("slow")
class SameScoreTest {
  private static final List<String> LEARNERS =
      List.of(
          "boost --trees 20",
          "logistic",
          "forest --trees 5",
          "linear",
          "bayes",
          "boost --engine mllib --trees 2",
          "mlp --iterations 3",
          "tree");
  private static final List<String> JUNK =
      List.of(
          "TBC",
          "",
          "NA",
          " Rome ",
          "ROME",
          "1.234,5",
          "1.5",
          "12/31/2020",
          "31/02/2020",
          "43855",
          "true",
          "-Inf",
          "007");

  @TempDir static Path root;
  @Parameter int seed;

  private static Workdir sh;
  private static Orders orders;
  private static List<List<String>> rows;
  private static String score;
  private static Map<String, String> expected;

  @BeforeParameterizedClassInvocation
  static void train(int seed) {
    sh = new Workdir(root.resolve("seed" + seed));
    orders = new Orders(seed);
    orders.write(sh, "train.csv", orders.rows(1, 300));
    rows = orders.rows(1001, 40);
    orders.write(sh, "new.csv", rows);
    Random random = new Random(seed * 7919L);
    sh.run(
        Orders.STEPS.values().stream()
            .filter(stage -> random.nextInt(3) > 0)
            .map(stage -> " | mlx " + stage)
            .collect(Collectors.joining("", "mlx ingest train.csv", " -o prepared.parquet")));
    String learner = LEARNERS.get(seed - 1);
    boolean regress = learner.equals("linear") || learner.equals("tree");
    score = regress ? "prediction" : "prob_true";
    sh.run(
        "mlx train prepared.parquet --target %s --exclude id,%s --learner %s -o m.mlx",
        regress ? "cost" : "y", regress ? "y" : "cost", learner);
    expected = scores(sh, "new.csv");
    assertTrue(Set.copyOf(expected.values()).size() > 3, "the scores hardly vary");
  }

  /** Each score's digits, by the row's id. */
  private static Map<String, String> scores(Workdir sh, String input) {
    sh.run("mlx predict -m m.mlx %s --keep id -o p.parquet", input);
    return byId(sh.rows("p.parquet"));
  }

  private static Map<String, String> byId(List<JsonNode> scored) {
    return scored.stream()
        .collect(Collectors.toMap(row -> row.get("id").asText(), row -> row.get(score).asText()));
  }

  @Test
  void alone() {
    for (List<String> row : rows.subList(0, 8)) {
      orders.write(sh, "one.csv", List.of(row));
      assertEquals(
          Map.of(row.get(0), expected.get(row.get(0))), scores(sh, "one.csv"), row::toString);
    }
  }

  @Test
  void amongDirtyNeighboursInAnyOrder() {
    Random random = new Random(seed);
    List<List<String>> mixed = new ArrayList<>(rows);
    for (List<String> row : orders.rows(2001, 60)) {
      List<String> dirty = new ArrayList<>(row);
      for (int cell = 0; cell < 4; cell++) {
        dirty.set(
            1 + random.nextInt(row.size() - 1), '"' + JUNK.get(random.nextInt(JUNK.size())) + '"');
      }
      mixed.add(dirty);
    }
    Collections.shuffle(mixed, random);
    orders.write(sh, "mixed.csv", mixed);

    Map<String, String> found = scores(sh, "mixed.csv");
    assertEquals(100, found.size());
    found.keySet().retainAll(expected.keySet());
    assertEquals(expected, found);
  }

  @ParameterizedTest
  @ValueSource(strings = {"csv", "jsonl", "xlsx", "parquet"})
  void fromAnyFormat(String format) {
    sh.run("mlx ingest new.csv -o copy.%s", format);
    assertEquals(expected, scores(sh, "copy." + format));
  }

  @Test
  void throughTheLibrary() {
    Predictor model = Predictor.load(sh.path("m.mlx"));
    for (List<String> cells : rows) {
      Map<String, String> row = new HashMap<>();
      Orders.COLUMNS.forEach(name -> row.put(name, cells.get(Orders.COLUMNS.indexOf(name))));
      Prediction prediction = model.predict(row);
      assertEquals(
          Double.parseDouble(expected.get(cells.get(0))),
          score.equals("prediction") ? prediction.value() : prediction.probability("Yes"));
    }
  }

  @Test
  void inSparksTasks() throws IOException {
    Workdir large = new Workdir(sh.path(".")).setting("MLX_TABLE_MEMORY", "0");
    large.run("mlx ingest new.csv -o large.parquet");
    large.run("mlx predict -m m.mlx large.parquet --keep id --parts -o parts");
    assertEquals(expected, byId(sh.shown("parts")));
  }

  @Test
  void rawAsPrepared() {
    Map<String, String> prepared = scores(sh, "prepared.parquet");
    Map<String, String> raw = scores(sh, "train.csv");
    raw.keySet().retainAll(prepared.keySet());
    assertEquals(prepared, raw);
  }
}

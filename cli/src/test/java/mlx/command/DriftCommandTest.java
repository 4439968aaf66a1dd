package mlx.command;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.testing.Result;
import mlx.testing.Workdir;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DriftCommandTest {
  private static Workdir sh;

  private static void write(String name, int rows, long seed, UnaryOperator<String> change) {
    Random random = new Random(seed);
    List<String> lines = new ArrayList<>(List.of("y,x,city,shop"));
    for (int i = 0; i < rows; i++) {
      double x = random.nextGaussian();
      long shop = (long) Math.exp(6 * random.nextDouble());
      lines.add(
          change.apply(
              (x > random.nextGaussian() ? 1 : 0)
                  + ","
                  + x
                  + ",c"
                  + random.nextInt(4)
                  + ",s"
                  + shop));
    }
    sh.write(name, lines.toArray(String[]::new));
  }

  private static JsonNode column(Result result, String name) {
    return result.json().get("columns").findParents("column").stream()
        .filter(each -> each.get("column").asText().equals(name))
        .findFirst()
        .orElseThrow();
  }

  @BeforeAll
  static void train(@TempDir Path dir) {
    sh = new Workdir(dir);
    write("train.csv", 2000, 0, line -> line);
    write("same.csv", 1000, 1, line -> line);
    sh.run(
        "mlx recode train.csv --set 'z = 2 * x' | mlx train --target y --features z,city,shop --learner logistic -o m.mlx");
  }

  @Test
  void theTrainingRowsHaveNotMoved() {
    JsonNode found = sh.run("mlx drift -m m.mlx train.csv --json").json();

    assertEquals(0, found.get("max_psi").asDouble(1), 1e-9);
    assertEquals(0, found.get("score_psi").asDouble(1), 1e-3);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 5, 20, 50, 200, 3000})
  @Tag("slow")
  void aSampleOfTheSameDistributionPassesAtAnySize(int rows) {
    write("sample.csv", rows, rows, line -> line);

    sh.run("mlx recode sample.csv --drop y | mlx drift -m m.mlx");
  }

  @Test
  void theIndexFollowsItsFormula() {
    sh.write(
        "flags.csv",
        Stream.concat(
                Stream.of("y,f"),
                IntStream.range(0, 100).mapToObj(i -> i % 2 + (i < 50 ? ",a" : ",b")))
            .toArray(String[]::new));
    sh.write("later.csv", "f", "a", "a", "a", "a", "b");
    sh.run("mlx train flags.csv --target y --learner logistic -o flags.mlx");

    Result result =
        sh.fails(4, "mlx drift -m flags.mlx later.csv --limit 0.4 --json", "f has drifted");

    assertEquals(
        0.3 * Math.log(0.8 / 0.5) - 0.3 * Math.log(0.2 / 0.5),
        column(result, "f").get("psi").asDouble(),
        1e-12);
    sh.run("mlx drift -m flags.mlx later.csv --limit 0.42");
  }

  @Test
  void leavesOutAColumnThatIsMeantToMoveAndWhatIsMadeOfIt() {
    String shifted =
        "mlx recode same.csv --set 'x = x + 1' --to csv | mlx drift -m m.mlx --json --exclude ";

    for (String name : List.of("x", "z")) {
      assertEquals(
          List.of("city", "shop"),
          sh.run(shifted + name).json().get("columns").findValuesAsText("column"));
    }
    sh.fails(4, shifted + "city,y", "z has drifted");
    sh.fails(3, shifted + "ctiy", "Did you mean 'city'?");
  }

  @Test
  void findsAShiftInAColumnAndInTheScores() {
    String shifted = "mlx recode same.csv --set 'x = x + 1' --to csv | mlx drift -m m.mlx ";

    Result result = sh.fails(4, shifted + "--json", "z has drifted");

    assertEquals("ok", column(result, "city").get("status").asText());
    assertTrue(result.json().get("score_psi").asDouble() > 0.25);
    sh.fails(4, shifted + "--limit 100 --score-limit 0.25", "(score) has drifted");
  }

  @Test
  void findsNewLevelsAndGaps() {
    write("new.csv", 1000, 2, line -> line.replace(",c0", ",Oslo").replace(",c1", ","));

    JsonNode city =
        column(sh.fails(4, "mlx drift -m m.mlx new.csv --json", "city has drifted"), "city");

    assertEquals("[\"Oslo\"]", city.get("new_levels").toString());
    assertEquals(0.25, city.get("new_share").asDouble(), 0.04);
    assertEquals(0.25, city.get("missing_change").asDouble(), 0.04);
  }

  @Test
  void namesTheNewLevelsOfAnIndexedColumn() {
    write("oslo.csv", 500, 3, line -> line.replace(",c0", ",Oslo"));
    sh.run(
        "mlx index train.csv -c city | mlx train --target y --features x,city --learner logistic -o indexed.mlx");

    Result result = sh.fails(4, "mlx drift -m indexed.mlx oslo.csv --json", "city has drifted");

    assertEquals("[\"Oslo\"]", column(result, "city").get("new_levels").toString());
  }

  @Test
  void reportsMissingAndRetypedColumnsAndMeasuresTheRest() {
    Result missing =
        sh.fails(
            4, "mlx recode same.csv --drop x --to csv | mlx drift -m m.mlx --json", "x is missing");
    Result retyped =
        sh.fails(
            4,
            "mlx recode same.csv --set \"x = concat(x, ' kg')\" --to csv | mlx drift -m m.mlx --json",
            "x is retyped");

    assertTrue(column(missing, "city").get("psi").isNumber());
    assertTrue(missing.json().get("score_psi").isNull());
    assertEquals("was number, is text", column(retyped, "x").get("detail").asText());
  }
}

package mlx.explain;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.testing.Workdir;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TreeRulesTest {
  private static Workdir with(Path dir, String header, IntFunction<String> row) {
    Workdir sh = new Workdir(dir);
    sh.write(
        "t.csv",
        Stream.concat(Stream.of(header), IntStream.range(0, 120).mapToObj(row))
            .toArray(String[]::new));
    return sh;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "mlx ingest t.csv",
        "mlx recode t.csv --scale age | mlx index -c plan",
        "mlx index t.csv -c plan --one-hot"
      })
  void rulesAreInTheUsersOwnValuesHoweverTheyWereEncoded(String preparing, @TempDir Path dir) {
    Workdir sh =
        with(
            dir,
            "plan,age,y",
            r ->
                r % 3 == 0
                    ? "gold," + (20 + r % 2 * 20) + "," + (100 + r % 2 * 10)
                    : "basic," + (20 + r % 2 * 20) + ",0");
    sh.run(preparing + " | mlx train --target y --task regress --learner tree --depth 2 -o m.mlx");

    List<String> lines = sh.run("mlx inspect m.mlx --tree 1").lines();

    assertEquals("tree 1 of 1, which predicts y", lines.get(0));
    assertEquals(
        List.of("  age < 40 (16.7%): prediction 100", "  age >= 40 (16.7%): prediction 110"),
        lines.stream()
            .filter(line -> line.startsWith(" "))
            .map(line -> line.replace(".0000", ""))
            .toList());
    assertTrue(
        lines.stream().anyMatch(line -> line.matches("plan is (gold|not basic) \\(33.3%\\)")),
        lines::toString);
  }

  @Test
  void aTableOfRulesHasEachLeafsProbabilities(@TempDir Path dir) {
    Workdir sh =
        with(
            dir,
            "day,left",
            r -> r % 2 == 0 ? "2024-01-03,No" : "2024-01-05," + (r % 8 == 1 ? "No" : "Yes"));
    sh.run("mlx train t.csv --target left --learner tree -o m.mlx");
    sh.run("mlx inspect m.mlx --tree 1 -o rules.csv");

    assertEquals(
        List.of("all rows", "day < 2024-01-05", "day >= 2024-01-05"),
        sh.column("rules.csv", "rule"));
    assertArrayEquals(
        new double[] {Double.NaN, 0, 0.75}, sh.numbers("rules.csv", "prob_true"), 1e-6);
    sh.fails(2, "mlx inspect m.mlx --tree 2", "from 1 to 1");
    sh.run("mlx train t.csv --target left --learner logistic -o m.mlx");
    sh.fails(2, "mlx inspect m.mlx --tree 1", "has no trees");
  }

  @Test
  void hashedWordsAreFoundInTheRowsThatAreGiven(@TempDir Path dir) {
    Workdir sh = with(dir, "note,y", r -> r % 3 == 0 ? "an awful day,1" : "an day,0");
    sh.run("mlx textfeat t.csv -c note --hash 1024 | mlx train --target y --learner tree -o m.mlx");

    sh.run("mlx inspect m.mlx --tree 1").says("--on FILE");
    String rules = sh.run("mlx inspect m.mlx --tree 1 --on t.csv").out();
    assertTrue(rules.matches("(?s).*\nnote lacks 'awful'[^\n]*prob_1 0\n.*"), rules);
    assertTrue(rules.matches("(?s).*\nnote has 'awful'[^\n]*prob_1 1\n.*"), rules);
  }
}

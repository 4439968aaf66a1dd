package mlx.learn.data;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.runtime.common.ExitStatus;
import mlx.runtime.common.MlxException;
import mlx.testing.Fuzz;
import mlx.testing.Workdir;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class FormulaFuzzTest {
  private static final List<String> SOUND =
      List.of("y ~ a * b - 1", "y ~ . + C(a):`c`", "y ~ (a + b):(c + day)", "c~0+.");
  private static final List<String> TOKENS =
      List.of(
          "+a", ":b", "*c", "+y", "-.", "*.", "+day", "+_row", "C", ".", "1", "0", "+", "-", "*",
          ":", "(", ")", "`", " ", "~", "é\n");

  @Test
  void anyTextGivesAFormulaOrAUsageError() {
    Fuzz.rounds(
        2000,
        fuzz -> {
          String text = fuzz.mutate(fuzz.oneOf(SOUND), TOKENS);
          try {
            List<Set<String>> terms = Formula.parse(text, List.of("y", "a", "b", "c")).terms();
            assertEquals(terms.size(), Set.copyOf(terms).size(), text);
          } catch (MlxException e) {
            assertEquals(ExitStatus.USAGE, e.status(), text);
          }
        });
  }

  @Test
  void anyFormulaGivesAModelOrAClearError(@TempDir Path dir) {
    Workdir sh = new Workdir(dir);
    sh.write(
        "t.csv",
        Stream.concat(
                Stream.of("y,a,b,c,day"),
                IntStream.range(0, 40)
                    .mapToObj(
                        i ->
                            "%s,%d,%s,k%d,2024-%02d-15"
                                .formatted(Math.sin(i), i % 4, Math.cos(i), i % 3, 1 + i % 12)))
            .toArray(String[]::new));
    Set<Integer> statuses = new HashSet<>();
    Fuzz.rounds(
        60,
        fuzz -> {
          // Most changes to its text break a formula, so half are made to its terms.
          String sound = fuzz.oneOf(SOUND);
          String text =
              fuzz.random().nextBoolean()
                  ? fuzz.mutate(sound, TOKENS)
                  : sound + fuzz.oneOf(TOKENS.subList(0, 8)) + fuzz.oneOf(TOKENS.subList(0, 8));
          String learner = fuzz.oneOf(List.of("linear", "logistic", "bayes", "tree"));
          statuses.add(
              Fuzz.endsCleanly(
                      sh.attempt(
                          "mlx train t.csv --formula '"
                              + text
                              + "' --learner "
                              + learner
                              + " -o m.mlx"))
                  .status());
        });
    assertTrue(statuses.containsAll(Set.of(0, 2)), statuses::toString);
  }
}

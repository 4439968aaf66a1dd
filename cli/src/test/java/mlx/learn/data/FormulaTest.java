package mlx.learn.data;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import mlx.runtime.common.ExitStatus;
import mlx.runtime.common.MlxException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FormulaTest {
  private static final List<String> COLUMNS = List.of("y", "a", "b", "c");

  /** The terms are those of R's {@code terms()}. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "y ~ a:b + c + a | c a a:b | true",
        "y~a*b*c-a:b:c | a b c a:b a:c b:c | true",
        "y ~ . - b | a c | true",
        "y ~ (a + b):c - 1 | a:c b:c | false",
        "y ~ 0 + a + a + b:a + a:b | a b:a | false",
        "`y` ~ `x-1` + Sepal.Length | x-1 Sepal.Length | true"
      })
  void expandsAsRDoes(String text, String terms, boolean intercept) {
    Formula formula = Formula.parse(text, COLUMNS);

    assertEquals("y", formula.target());
    assertEquals(
        terms,
        formula.terms().stream()
            .map(term -> String.join(":", term))
            .collect(Collectors.joining(" ")));
    assertEquals(intercept, formula.intercept());
  }

  @Test
  void theLimitCountsEveryTerm() {
    IntFunction<String> crossed =
        n -> IntStream.range(0, n).mapToObj(i -> "x" + i).collect(Collectors.joining("*"));
    assertEquals(16_383, Formula.parse("y~" + crossed.apply(14), COLUMNS).terms().size());
    for (String terms :
        List.of(
            crossed.apply(15),
            crossed.apply(14) + "+" + crossed.apply(14).replace('x', 'z'),
            "(" + crossed.apply(14) + ")" + ":a".repeat(10_000))) {
      assertEquals(
          ExitStatus.USAGE,
          assertThrows(MlxException.class, () -> Formula.parse("y~" + terms, COLUMNS)).status());
    }
  }

  @Test
  void endlessFormulasAreRefused() {
    String crossed = IntStream.range(0, 40).mapToObj(i -> "x" + i).collect(Collectors.joining("*"));
    assertTrue(
        assertThrows(MlxException.class, () -> Formula.parse("y~" + crossed, COLUMNS))
            .problem()
            .contains("more than 20,000 terms"));
    assertTrue(
        assertThrows(MlxException.class, () -> Formula.parse("y~" + "(".repeat(100_000), COLUMNS))
            .problem()
            .contains("too deep"));
  }
}

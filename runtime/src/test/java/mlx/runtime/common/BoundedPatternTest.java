package mlx.runtime.common;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.concurrent.FutureTask;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BoundedPatternTest {
  private static boolean finds(String regex, String text) {
    return new BoundedPattern(Pattern.compile(regex)).apply(text, Matcher::find);
  }

  @Test
  void stopsAPatternThatBacktracksForEver() {
    MlxException e =
        assertThrows(MlxException.class, () -> finds("^(.*a){25}$", "a".repeat(60) + "!"));
    assertEquals(ExitStatus.BAD_DATA, e.status());
    assertEquals("The pattern needs too much work on a text of 61 characters", e.problem());
  }

  @ParameterizedTest
  @ValueSource(longs = {200_000, 1_000_000, 500_000_000})
  void hasOneOutcomeWhateverTheCallersStack(long stackBytes) throws Exception {
    Runnable check =
        () -> {
          assertTrue(finds("^(a|b)*$", "ab".repeat(20_000)));
          assertThrows(MlxException.class, () -> finds("^(a|b)*$", "ab".repeat(100_000)));
        };
    FutureTask<Boolean> task = new FutureTask<>(check, true);
    new Thread(null, task, "caller", stackBytes).start();
    assertTrue(task.get());
  }

  @Test
  void passesSanePatternsOnLongTexts() {
    BoundedPattern words = new BoundedPattern(Pattern.compile("\\w+(?:'\\w+)*"));
    long found = words.apply("it's a word ".repeat(100_000), match -> match.results().count());
    assertEquals(300_000, found);
    assertFalse(finds(".*needle", "hay ".repeat(1_000)));
  }

  @Test
  void passesOnTheFailuresOfTheWork() {
    BoundedPattern pattern = new BoundedPattern(Pattern.compile("b"));
    assertThrows(
        IndexOutOfBoundsException.class,
        () -> pattern.apply("a".repeat(100_000) + "b", match -> match.replaceAll("$1")));
  }
}

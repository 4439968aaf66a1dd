package mlx.table;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import mlx.runtime.common.ExitStatus;
import mlx.runtime.common.MlxException;
import mlx.testing.Fuzz;
import org.junit.jupiter.api.Test;

class ColsFuzzTest {
  private static final List<String> SOUND =
      List.of("id,`a,b`", "c1..@3", "@2..", "c*,:text", "Why not...@1", "a,c01..c12", "_row");
  private static final List<String> TOKENS =
      List.of(
          "id",
          "c",
          "1",
          "@",
          "..",
          ".",
          ",",
          "`",
          "*",
          "?",
          ":",
          " ",
          "999999999",
          "99999999999",
          "text",
          "(",
          "\\",
          "%s",
          "😀",
          "\n");

  /** Both as a choice of columns, and as the names that are given to them. */
  @Test
  void anyListGivesColumnsOrAClearError() {
    Set<ExitStatus> statuses = new HashSet<>();
    Fuzz.rounds(
        2000,
        fuzz -> {
          String cols = fuzz.mutate(fuzz.oneOf(SOUND), TOKENS);
          try {
            assertFalse(
                fuzz.random().nextInt(4) == 0
                    ? Names.expand(cols).isEmpty()
                    : ColsTest.select(cols).isEmpty(),
                cols);
            statuses.add(ExitStatus.DONE);
          } catch (MlxException e) {
            assertFalse(e.remedy().isEmpty(), cols);
            statuses.add(e.status());
          }
        });
    assertEquals(Set.of(ExitStatus.DONE, ExitStatus.USAGE, ExitStatus.BAD_DATA), statuses);
  }
}

package mlx.view;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.List;
import mlx.testing.Workdir;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PreviewTest {
  @ParameterizedTest
  @CsvSource({
    "60, id x1 x2 prediction prob_a prob_b actual",
    "24, id prediction prob_a",
    "10, prediction"
  })
  void aNarrowTerminalLeavesOutInputsBeforePredictions(int width, String shown, @TempDir Path dir) {
    Workdir sh = new Workdir(dir).atTerminal(width);
    sh.write(
        "t.csv",
        "id,x1,x2,x3,x4,prediction,prob_a,prob_b,actual",
        "1,123456789,123456789,123456789,123456789,a,0.5,0.5,b");
    List<String> lines = sh.setting("NO_COLOR", "1").run("mlx show t.csv").lines();
    assertEquals(shown, lines.get(0).replaceAll(" +", " "));
    assertTrue(lines.stream().allMatch(line -> line.length() <= width), lines::toString);
  }
}

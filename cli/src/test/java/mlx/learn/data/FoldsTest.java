package mlx.learn.data;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.BiConsumer;
import mlx.learn.Workshop;
import mlx.testing.Workdir;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FoldsTest {
  @TempDir Path dir;

  /** Gives the check each fold's two sides, and returns the row numbers that were validated. */
  private List<Long> eachFold(String split, BiConsumer<Examples, Examples> check) {
    Random random = new Random(1);
    List<String> lines = new ArrayList<>(List.of("group,y"));
    for (int r = 0; r < 400; r++) {
      lines.add(random.nextInt(40) + "," + (r % 10 == 0 ? 1 : 0));
    }
    Workdir sh = new Workdir(dir);
    sh.write("t.csv", lines.toArray(String[]::new));
    sh.run("mlx split t.csv --hold test.parquet=0.2 %s -o train.parquet", split);
    List<Long> validated = new ArrayList<>();
    try (Workshop shop = new Workshop(dir)) {
      TrainingSet data = shop.data("train.parquet", "y", "group");
      for (Folds.Fold fold : Folds.of(data, 4, 3)) {
        Examples validation = Workshop.block(data.where(fold.validation()));
        check.accept(Workshop.block(data.where(fold.training())), validation);
        Arrays.stream(validation.rows()).forEach(validated::add);
      }
    }
    assertEquals(validated.size(), validated.stream().distinct().count());
    return validated;
  }

  private static List<Double> groups(Examples rows) {
    return Arrays.stream(rows.features().numbers(0)).boxed().toList();
  }

  @Test
  void areStratifiedAndComplete() {
    List<Long> validated =
        eachFold(
            "--stratify y",
            (training, validation) -> {
              assertEquals(List.of(240, 80), List.of(training.size(), validation.size()));
              assertEquals(8, Arrays.stream(validation.labels()).sum());
            });
    assertEquals(320, validated.size());
  }

  @Test
  void keepTheSplitsKeyTogether() {
    eachFold(
        "--key group",
        (training, validation) ->
            assertTrue(
                validation.size() > 0
                    && Collections.disjoint(groups(training), groups(validation))));
  }

  @Test
  void goForwardInTheSplitsTime() {
    eachFold(
        "--time group",
        (training, validation) ->
            assertTrue(Collections.max(groups(training)) < Collections.min(groups(validation))));
  }
}

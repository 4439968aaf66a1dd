package mlx.metric;

import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import mlx.testing.Data;
import mlx.testing.Workdir;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Every metric against scikit-learn's, as testdata/peers/deciding.py worked them out. */
class PeerMetricsTest {
  @ParameterizedTest
  @CsvSource({
    "two, plain",
    "two, weighted",
    "three, plain",
    "three, weighted",
    "number, plain",
    "number, weighted"
  })
  void evaluateAgreesWithScikitLearn(String task, String weighing, @TempDir Path dir)
      throws IOException {
    JsonNode answers =
        new ObjectMapper().readTree(Data.bundled("peers/deciding.json").toFile()).get(task);
    JsonNode columns = answers.get("columns");
    List<String> lines =
        new ArrayList<>(
            List.of(
                columns.propertyStream().map(Map.Entry::getKey).collect(Collectors.joining(","))));
    for (int r = 0; r < columns.get("w").size(); r++) {
      int row = r;
      lines.add(
          columns
              .valueStream()
              .map(column -> column.get(row).asText())
              .collect(Collectors.joining(",")));
    }
    Workdir sh = new Workdir(dir);
    sh.write("s.csv", lines.toArray(String[]::new));
    String command =
        "mlx evaluate s.csv --json"
            + (weighing.equals("weighted") ? " --weight w" : "")
            + (task.equals("number") ? " --quantile 0.8 --power 1.3" : "");

    // On Spark, the rankings are cut into ranges.
    for (String memory : weighing.equals("weighted") ? List.of("1g", "0") : List.of("1g")) {
      JsonNode found = sh.setting("MLX_TABLE_MEMORY", memory).run(command).json();

      for (Map.Entry<String, JsonNode> answer : answers.get(weighing).properties()) {
        assertEquals(
            answer.getValue().asDouble(),
            found.at("/" + answer.getKey()).asDouble(Double.NaN),
            1e-10,
            answer.getKey());
      }
    }
  }
}

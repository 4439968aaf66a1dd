package mlx.calibrate;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import mlx.metric.ScoreBlock;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;
import mlx.runtime.model.Calibration;
import mlx.testing.Data;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CalibrationMethodTest {
  private static double[] numbers(JsonNode array) {
    return array.valueStream().mapToDouble(JsonNode::asDouble).toArray();
  }

  private static Outcome outcome(int width) {
    return new Outcome(
        "y", Task.CLASSIFY, List.of("0", "1", "2").subList(0, width), width == 2 ? "1" : null, 0.5);
  }

  @ParameterizedTest
  @CsvSource({
    "two, 2, ISOTONIC, 1e-12", "two, 2, SIGMOID, 1e-5", "two, 2, TEMPERATURE, 1e-6",
    "three, 3, ISOTONIC, 1e-12", "three, 3, SIGMOID, 1e-5", "three, 3, TEMPERATURE, 1e-6"
  })
  void agreesWithScikitLearnOnNewScores(
      String task, int width, CalibrationMethod method, double tolerance) throws IOException {
    JsonNode answers =
        new ObjectMapper().readTree(Data.bundled("peers/deciding.json").toFile()).get(task);
    double[] actual = numbers(answers.at("/columns/actual"));
    double[] scores = new double[actual.length * width];
    Arrays.setAll(
        scores, i -> answers.at("/columns/prob_" + i % width + "/" + i / width).asDouble());
    double[] later = numbers(answers.at("/calibrated/new"));

    Calibration calibration = method.fit(outcome(width), new ScoreBlock(actual, scores, null));
    for (int from = 0; from < later.length; from += width) {
      calibration.apply(later, from, width);
    }

    assertArrayEquals(numbers(answers.at("/calibrated/" + method)), later, tolerance);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.9, 1})
  void scoresThatAreAllEqualBecomeTheRate(double score) {
    double[] actual = IntStream.range(0, 400).mapToDouble(row -> row % 4 == 0 ? 1 : 0).toArray();
    double[] scores =
        IntStream.range(0, 800).mapToDouble(i -> i % 2 == 1 ? score : 1 - score).toArray();

    for (CalibrationMethod method :
        List.of(CalibrationMethod.SIGMOID, CalibrationMethod.ISOTONIC)) {
      double[] row = {1 - score, score};
      method.fit(outcome(2), new ScoreBlock(actual, scores, null)).apply(row, 0, 2);

      assertEquals(0.25, row[1], 0.001, method::toString);
    }
  }
}

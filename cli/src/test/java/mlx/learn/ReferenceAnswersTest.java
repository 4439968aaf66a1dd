package mlx.learn;

import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import mlx.testing.Data;
import mlx.testing.Workdir;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every kind of model on the bundled data, against the answers in {@code testdata/peers}. */
class ReferenceAnswersTest {
  private static final String PEOPLE = "Pclass,Age,SibSp,Parch,Sex";

  private static Workdir sh;
  private static JsonNode answers;

  @BeforeAll
  static void prepare(@TempDir Path dir) throws IOException {
    answers = new ObjectMapper().readTree(Data.bundled("peers/answers.json").toFile());
    sh = new Workdir(dir);
    sh.run(
        "mlx recode '%s' --drop-na Age,Embarked -o titanic.parquet", Data.bundled("titanic.csv"));
    sh.run("mlx recode '%s' --drop-na air_time -o flights.parquet", Data.bundled("flights.csv.gz"));
    for (String data : List.of("titanic", "flights")) {
      sh.run(
          "mlx split %1$s.parquet --hold-where '%1$s-test.parquet=_row %% 4 = 0' -o %1$s-train.parquet",
          data);
    }
  }

  @ParameterizedTest
  @CsvSource({"logistic, titanic", "linear, flights"})
  void coefficientsAreThoseOfStatsmodels(String learner, String data) {
    JsonNode peer = answers.requiredAt("/coefficients/" + learner);
    sh.run(
        "mlx train %s.parquet --formula '%s' --learner %s --penalty 0 -o m.mlx",
        data, peer.get("formula").asText(), learner);
    JsonNode rows = sh.run("mlx inspect m.mlx --coefficients --json").json();

    assertEquals(peer.get("terms").size(), rows.size());
    for (JsonNode row : rows) {
      JsonNode term = peer.get("terms").required(row.get("term").asText());
      for (String key : List.of("estimate", "std_error", "p")) {
        assertEquals(term.get(key).asDouble(), row.get(key).asDouble(), 1e-7, row::toString);
      }
    }
  }

  /** The answers are those of every twelfth row. XGBoost's leaves are floats. */
  @ParameterizedTest
  @CsvSource({
    "logistic, '--features " + PEOPLE + "', 1e-6",
    "tree, '--depth 3 --min-leaf 10 --features " + PEOPLE + "', 1e-6",
    "bayes, '--features Age,Fare,Sex,Embarked', 1e-9"
  })
  void probabilitiesAreThoseOfScikitLearn(String learner, String options, double tolerance) {
    sh.run(
        "mlx train titanic.parquet --target Survived --learner %s %s -o m.mlx", learner, options);
    sh.run("mlx predict -m m.mlx titanic.parquet -o scored.parquet");
    double[] found = sh.numbers("scored.parquet", "prob_1");

    for (int row = 0; row < 712; row += 12) {
      JsonNode peer = answers.requiredAt("/probabilities/" + learner + "/" + row / 12);
      assertEquals(peer.asDouble(), found[row], tolerance, "row " + row);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"forest", "boost", "mlp"})
  void heldOutLogLossIsNearScikitLearns(String learner) {
    double loss =
        meanLoss(
            "titanic",
            "--target Survived --features " + PEOPLE + " --learner " + learner,
            "prob_1",
            (actual, p) -> -Math.log(actual == 1 ? p : 1 - p));

    assertNear("/log_loss/" + learner, loss);
  }

  @ParameterizedTest
  @ValueSource(strings = {"forest", "boost"})
  @Tag("slow")
  void heldOutRmseIsNearScikitLearns(String learner) {
    double loss =
        meanLoss(
            "flights",
            "--target air_time --features distance,month,origin,dest,carrier --learner " + learner,
            "prediction",
            (actual, estimate) -> Math.pow(actual - estimate, 2));

    assertNear("/rmse/" + learner, Math.sqrt(loss));
  }

  private static double meanLoss(
      String data, String options, String column, DoubleBinaryOperator loss) {
    sh.run("mlx train %s-train.parquet %s -o m.mlx", data, options);
    sh.run("mlx predict -m m.mlx %s-test.parquet -o scored.parquet", data);
    return sh.rows("scored.parquet").stream()
        .mapToDouble(
            row -> loss.applyAsDouble(row.get("actual").asDouble(), row.get(column).asDouble()))
        .average()
        .orElseThrow();
  }

  /** The two draw other rows and have other defaults, so only their quality can agree. */
  private static void assertNear(String answer, double loss) {
    double peer = answers.requiredAt(answer).asDouble();
    assertEquals(peer, loss, 0.1 * peer, answer);
  }
}

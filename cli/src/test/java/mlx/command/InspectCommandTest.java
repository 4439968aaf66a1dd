package mlx.command;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import mlx.testing.Data;
import mlx.testing.Workdir;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The expected coefficients are those of statsmodels, on the bundled Titanic data. */
class InspectCommandTest {
  private static final Path TITANIC = Data.bundled("titanic.csv");

  private Workdir sh;

  @BeforeEach
  void open(@TempDir Path dir) {
    sh = new Workdir(dir);
  }

  private JsonNode coefficients(String options) {
    sh.run("mlx train '%s' %s --penalty 0 -o m.mlx", TITANIC, options);
    return sh.run("mlx inspect m.mlx --coefficients --json").json();
  }

  private static void assertTerm(JsonNode row, String term, double estimate, double error) {
    assertEquals(term, row.get("term").asText());
    assertEquals(estimate, row.get("estimate").asDouble(), 1e-6, term);
    assertEquals(error, row.get("std_error").asDouble(), 1e-6, term);
  }

  @Test
  void aLogisticModelHasNormalTests() {
    JsonNode rows = coefficients("--learner logistic --formula 'Survived ~ Sex*Fare + C(Pclass)'");

    assertTerm(rows.get(0), "Intercept", 2.0291563, 0.316534);
    assertTerm(rows.get(1), "Sex[T.male]", -2.5032257, 0.2356643);
    assertTerm(rows.get(2), "Fare", 0.0050274, 0.0046975);
    assertTerm(rows.get(4), "Pclass[T.3]", -1.7519814, 0.2571886);
    assertTerm(rows.get(5), "Sex[T.male]:Fare", -0.003895, 0.004855);
    assertEquals(2.35465e-26, rows.get(1).get("p").asDouble(), 1e-30);
    assertEquals(0.422394, rows.get(5).get("p").asDouble(), 1e-6);
  }

  @Test
  void coefficientsAreForThePositiveClass() {
    assertTerm(
        coefficients("--learner logistic --formula 'Survived ~ Sex*Fare + C(Pclass)' --positive 0")
            .get(1),
        "Sex[T.male]",
        2.5032257,
        0.2356643);
  }

  @Test
  void aLinearModelHasStudentsTestsAndCodesInteractionsAsRDoes() {
    JsonNode rows =
        coefficients("--learner linear --formula 'Fare ~ Sex + C(Pclass) + SibSp + Sex:Parch'");

    assertTerm(rows.get(0), "Intercept", 84.4110262, 3.2531815);
    assertTerm(rows.get(5), "Sex[female]:Parch", 6.537089, 2.1359808);
    assertTerm(rows.get(6), "Sex[male]:Parch", 16.065794, 2.8332059);
    assertEquals(0.00227671, rows.get(5).get("p").asDouble(), 1e-8);
  }

  @Test
  void withNoInterceptEveryLevelHasACoefficient() {
    JsonNode rows = coefficients("--learner linear --formula 'Fare ~ 0 + Sex + SibSp'");

    assertTerm(rows.get(0), "Sex[female]", 40.0810694, 2.9196542);
    assertTerm(rows.get(2), "SibSp", 6.335812, 1.4815689);
  }

  @Test
  void weightsGiveWeightedLeastSquares() {
    assertTerm(
        coefficients("--learner linear --formula 'Fare ~ SibSp' --weight Pclass --relative-weights")
            .get(1),
        "SibSp",
        6.6464426,
        0.9460322);
    // As statsmodels has it when each row is repeated.
    assertTerm(
        coefficients("--learner linear --formula 'Fare ~ SibSp' --weight Pclass").get(1),
        "SibSp",
        6.6464426,
        0.6222299);
  }

  @Test
  void manyClassesAreComparedWithTheFirst() {
    JsonNode rows =
        coefficients("--learner logistic --formula 'Pclass ~ Sex + SibSp' --task classify");

    assertEquals(List.of("2", "2", "2", "3", "3", "3"), rows.findValuesAsText("class"));
    assertTerm(rows.get(0), "Intercept", -0.205530, 0.168400);
    assertTerm(rows.get(4), "Sex[T.male]", 0.685844, 0.172290);
  }

  @Test
  void aRedundantTermHasNoEstimate() {
    sh.run(
            "mlx recode '%s' --set 'Family = SibSp + Parch' | mlx train --formula 'Survived ~ SibSp + Parch + Family' --learner logistic --penalty 0 -o m.mlx",
            TITANIC)
        .says("collinear");

    JsonNode rows = sh.run("mlx inspect m.mlx --coefficients --json").json();
    assertTrue(rows.get(2).get("estimate").isNumber());
    assertEquals(
        "{\"term\":\"Family\",\"estimate\":null,\"std_error\":null,\"z\":null,\"p\":null}",
        rows.get(3).toString());
  }

  @Test
  void indexedLevelsAreNamedAndSortedByName() {
    sh.run(
        "mlx index '%s' -c Embarked | mlx train --formula 'Survived ~ Embarked' --learner logistic -o m.mlx",
        TITANIC);

    assertEquals(
        List.of("Intercept", "Embarked[T.Q]", "Embarked[T.S]"),
        sh.run("mlx inspect m.mlx --coefficients --json")
            .json()
            .findValuesAsText("term")
            .subList(0, 3));
  }

  @Test
  void wordsAreNamed() {
    sh.run(
        "mlx textfeat '%s' -c Name --min-docs 30 | mlx train --target Survived --features Name --learner logistic -o m.mlx",
        TITANIC);

    String card = sh.run("mlx inspect m.mlx").out();
    assertTrue(
        card.contains("Most positive words: mrs, miss")
            && card.contains("Most negative words: mr, "),
        card);
    assertEquals(
        List.of("model,feature,importance", "m,mr,1.0"),
        sh.run("mlx inspect m.mlx --importance --top 1 --to csv").lines().stream()
            .map(line -> line.replaceAll(",1$", ",1.0"))
            .toList());
  }

  @Test
  void aCardSaysHowTheModelWasMade() {
    sh.run(
        "mlx recode '%s' --set 'Family = SibSp + Parch' --set 'Unused = 1' -o t.parquet", TITANIC);
    sh.run("mlx train t.parquet --formula 'Survived ~ Family + Sex' --trees 5 --seed 9 -o m.mlx");
    sh.run("mlx train t.parquet --formula 'Survived ~ Family + Sex' --learner bayes -o same.mlx");
    sh.run(
        "mlx recode t.parquet --where '_row > 1' | mlx train --formula 'Survived ~ Family + Sex' --learner bayes -o fewer.mlx");

    JsonNode cards = sh.run("mlx inspect m.mlx same.mlx fewer.mlx --json").json();
    JsonNode card = cards.get(0);
    assertEquals(
        "mlx train t.parquet --formula 'Survived ~ Family + Sex' --trees 5 --seed 9 -o m.mlx",
        card.get("command").asText());
    assertEquals(891, card.get("rows").asInt());
    assertEquals("[\"Sex\",\"SibSp\",\"Parch\"]", card.get("inputs").toString());
    assertEquals(1, card.get("recipe").size());
    assertTrue(
        Instant.parse(card.get("trained_at").asText()).isAfter(Instant.now().minusSeconds(3600)));
    assertEquals(card.get("fingerprint"), cards.get(1).get("fingerprint"));
    assertNotEquals(card.get("fingerprint"), cards.get(2).get("fingerprint"));
  }

  @Test
  void aTableShowsItsColumnsAndRecipe() {
    String text =
        sh.run("mlx recode '%s' --fill Age=mean | mlx index -c Sex | mlx inspect", TITANIC).out();

    assertTrue(
        text.contains("891 rows, 12 columns")
            && text.contains("codes of male, female")
            && text.contains("29.699"),
        text);
  }

  @Test
  void treesHaveNoCoefficients() {
    sh.run("mlx train '%s' --target Survived --trees 2 -o m.mlx", TITANIC);
    sh.fails(2, "mlx inspect m.mlx --coefficients", "has no coefficients", "--importance");
  }
}

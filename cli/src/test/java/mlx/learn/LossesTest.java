package mlx.learn;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.runtime.common.Json;
import mlx.testing.Data;
import mlx.testing.Workdir;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.apache.commons.math3.random.Well19937c;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Losses for counts, amounts and quantiles, and offsets. */
class LossesTest {
  private Workdir sh;

  @BeforeEach
  void open(@TempDir Path dir) throws IOException {
    sh = new Workdir(dir);
    Files.copy(Data.bundled("claims.csv"), sh.path("claims.csv"));
  }

  static Stream<Arguments> statsmodels() throws IOException {
    return Json.parse(Files.readString(Data.bundled("peers/glm.json")), "glm.json")
        .get("fits")
        .valueStream()
        .map(fit -> Arguments.of(fit.get("options").asText(), fit.get("terms")));
  }

  @ParameterizedTest(name = "[{index}] {0}")
  @MethodSource("statsmodels")
  void aGlmHasTheEstimatesAndErrorsOfStatsmodels(String options, JsonNode terms) {
    sh.run("mlx train claims.csv --features age,area --penalty 0 %s -o m.mlx", options)
        .doesNotSay("warning");

    JsonNode rows = sh.run("mlx inspect m.mlx --coefficients --json").json();

    assertEquals(terms.size() + (options.contains("--offset") ? 1 : 0), rows.size());
    for (int t = 0; t < terms.size(); t++) {
      for (String figure : List.of("estimate", "std_error", "p")) {
        JsonNode row = rows.get(t);
        assertEquals(
            terms.get(row.get("term").asText()).get(figure).asDouble(),
            row.get(figure).asDouble(),
            1e-6,
            row::toString);
      }
    }
  }

  /** Two groups, with a target that the function draws for each row. */
  private void writeGroups(String header, IntFunction<String> rest) {
    sh.write("t.csv", "x," + header, 4000, r -> r % 2 + "," + rest.apply(r % 2));
  }

  private double[] predicted(String options, String... lines) {
    sh.run("mlx train t.csv --target y %s -o m.mlx", options).doesNotSay("internal");
    sh.write("new.csv", lines);
    sh.run("mlx predict -m m.mlx new.csv -o p.parquet");
    return sh.numbers("p.parquet", "prediction");
  }

  /** An exponential's mean is its scale, its median ln 2 of that, and its ninth decile ln 10. */
  @ParameterizedTest
  @CsvSource({
    "squared,1",
    "poisson,1",
    "gamma,1",
    "tweedie:1.2,1",
    "absolute,0.693",
    "quantile:0.9,2.303"
  })
  void boostingEstimatesWhatItsLossDefines(String loss, double factor) {
    Random random = new Random(3);
    writeGroups("y", group -> Double.toString(random.nextExponential() * (group == 0 ? 100 : 500)));

    double[] estimates = predicted("--loss " + loss, "x", "0", "1");

    assertEquals(100 * factor, estimates[0], 7 * factor);
    assertEquals(500 * factor, estimates[1], 35 * factor);
  }

  @Test
  void huberResistsOutliers() {
    Random random = new Random(4);
    writeGroups(
        "y",
        group ->
            Double.toString(
                random.nextInt(100) == 0 ? 1e6 : 10 + 10 * group + random.nextGaussian()));

    assertArrayEquals(new double[] {10, 20}, predicted("--loss huber", "x", "0", "1"), 0.3);
  }

  @ParameterizedTest
  @ValueSource(strings = {"boost", "boost --early-stop --select 1", "linear"})
  void aCountGrowsWithItsExposure(String learner) {
    PoissonDistribution[] counts =
        IntStream.range(0, 20)
            .mapToObj(
                k ->
                    new PoissonDistribution(
                        new Well19937c(k), (k % 2 == 0 ? 0.5 : 2) * (1 + k / 2), 1e-12, 1000))
            .toArray(PoissonDistribution[]::new);
    Random random = new Random(5);
    writeGroups(
        "log_years,y",
        group -> {
          int years = 1 + random.nextInt(10);
          return Math.log(years) + "," + counts[2 * (years - 1) + group].sample();
        });

    double[] estimates =
        predicted(
            "--loss poisson --offset log_years --learner " + learner,
            "x,log_years",
            "0,0",
            "1,0",
            "1," + Math.log(100));

    assertArrayEquals(new double[] {0.5, 2}, Arrays.copyOf(estimates, 2), 0.05);
    assertEquals(100 * estimates[1], estimates[2], 1e-6);
  }

  @Test
  void anOffsetMayBeAnAmount() {
    sh.write("t.csv", "x,list,y", "0,$10.50,10.5", "1,$20.00,23", "0,$7.25,7.25", "1,$1.50,4.5");

    assertArrayEquals(
        new double[] {50.25, 53.25},
        predicted("--learner linear --penalty 0 --offset list", "x,list", "0,$50.25", "1,$50.25"),
        1e-9);
  }

  @Test
  void anOffsetIsAddedToAnEstimateOrToLogOdds() {
    Random random = new Random(6);
    writeGroups(
        "start,y,z",
        group -> {
          double start = 2 * random.nextGaussian();
          return start
              + ","
              + (start + 3 * group)
              + ","
              + (random.nextDouble() < 1 / (1 + Math.exp(-start - group)) ? 1 : 0);
        });

    assertArrayEquals(
        new double[] {50, 53},
        predicted("--features x --offset start", "x,start", "0,50", "1,50"),
        1e-3);
    sh.run("mlx train t.csv --target z --features x --offset start -o m.mlx");
    sh.write("new.csv", "x,start", "0,0", "1,-1", "1,2");
    sh.run("mlx predict -m m.mlx new.csv -o p.parquet");
    assertArrayEquals(new double[] {0.5, 0.5, 0.953}, sh.numbers("p.parquet", "prob_1"), 0.04);
  }

  @Test
  void foldsAreJudgedByTheLoss() {
    JsonNode card =
        sh.run(
                "mlx train claims.csv --target cost --features age,area --loss quantile:0.9 --trees 10 --folds 2 --json")
            .json();

    assertEquals("pinball", card.get("metric").asText());
  }

  /** The ninth decile of 1 to 10 is 9, which is 36 above the others and 1 below one. */
  @Test
  void aQuantilesBaselineIsTheBestConstant() {
    sh.write("t.csv", "x,y", "0,1", "1,2", "0,3", "1,4", "0,5", "1,6", "0,7", "1,8", "0,9", "1,10");
    sh.run("mlx train t.csv --target y --loss quantile:0.9 --trees 2 -o m.mlx");

    JsonNode metrics = sh.run("mlx evaluate -m m.mlx t.csv --json").json();

    assertEquals((0.1 * 36 + 0.9 * 1) / 10, metrics.get("baseline_pinball").asDouble(), 1e-12);
  }

  @Test
  void whatALossCannotTakeIsNamed() {
    sh.write("t.csv", "x,y,e", "1,3,200", "2,0,300", "3,-1,100", "4,2,");
    String train = "mlx train t.csv --target y --features x -o m.mlx ";

    sh.fails(3, train + "--loss poisson", "row 3: the target 'y' is negative");
    sh.fails(3, train + "--loss gamma --learner linear", "row 2: the target 'y' is not above 0");
    sh.fails(3, train + "--offset e", "row 4: the offset 'e' is missing");
    sh.fails(2, train + "--loss quantile:1.5", "between 0 and 1");
    sh.fails(2, train + "--loss huber --learner linear", "--learner boost");
    sh.fails(2, train + "--loss poisson --learner forest", "forest cannot take --loss");
    sh.fails(2, train + "--offset e --learner auto", "auto cannot take --offset");
    sh.fails(2, train + "--loss poisson --task classify", "--loss is for regression");
  }

  @Test
  void anExposureThatIsNoLogarithmGetsAWarning() {
    sh.run(
            "mlx train claims.csv --target claims --features age --loss poisson --offset share -o m.mlx")
        .says("warning: the offset 'share'", "ln(");
  }
}

package mlx.metric;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import mlx.runtime.column.NumberColumn;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class MetricTest {
  private static final Outcome TWO = new Outcome("y", Task.CLASSIFY, List.of("0", "1"), "1", 0.5);
  private static final Outcome THREE =
      new Outcome("y", Task.CLASSIFY, List.of("a", "b", "c"), null, 0.5);

  private static double[] both(double[] scores) {
    return DoubleStream.of(scores).flatMap(score -> DoubleStream.of(1 - score, score)).toArray();
  }

  @Test
  void twoClassMetricsEqualTheirDefinitionsWithAndWithoutTies() {
    Random random = new Random(1);
    for (int trial = 0; trial < 100; trial++) {
      int levels = trial % 2 == 0 ? 3 + random.nextInt(8) : 1_000_000;
      double[] score =
          random
              .doubles(40 + random.nextInt(60))
              .map(x -> (Math.floor(x * levels) + 0.5) / levels)
              .toArray();
      double[] actual = DoubleStream.of(score).map(p -> random.nextDouble() < p ? 1 : 0).toArray();
      int[] predicted = DoubleStream.of(score).mapToInt(p -> p >= 0.5 ? 1 : 0).toArray();
      Map<Metric, Double> expected =
          Map.of(
              Metric.AUC, Naive.auc(actual, score),
              Metric.AVERAGE_PRECISION, Naive.averagePrecision(actual, score),
              Metric.F1, Naive.f1(actual, predicted, 1),
              Metric.MCC, Naive.mcc(actual, predicted, 2),
              Metric.BRIER,
                  Naive.rows(actual)
                      .mapToDouble(i -> Math.pow(score[i] - actual[i], 2))
                      .average()
                      .orElseThrow(),
              Metric.LOG_LOSS,
                  Naive.rows(actual)
                      .mapToDouble(i -> -Math.log(actual[i] == 1 ? score[i] : 1 - score[i]))
                      .average()
                      .orElseThrow());
      expected.forEach(
          (metric, value) ->
              assertEquals(value, metric.of(TWO, actual, both(score)), 1e-12, metric::toString));
    }
  }

  @Test
  void manyClassMetricsEqualTheirDefinitions() {
    Random random = new Random(2);
    for (int trial = 0; trial < 50; trial++) {
      double[] actual = random.ints(60, 0, 3).asDoubleStream().toArray();
      int[] predicted =
          DoubleStream.of(actual)
              .mapToInt(k -> random.nextBoolean() ? (int) k : random.nextInt(3))
              .toArray();
      double[] scores =
          IntStream.range(0, 180).mapToDouble(i -> predicted[i / 3] == i % 3 ? 0.6 : 0.2).toArray();
      double[] f1 =
          IntStream.range(0, 3).mapToDouble(k -> Naive.f1(actual, predicted, k)).toArray();

      assertEquals(Naive.mcc(actual, predicted, 3), Metric.MCC.of(THREE, actual, scores), 1e-12);
      assertEquals((f1[0] + f1[1] + f1[2]) / 3, Metric.MACRO_F1.of(THREE, actual, scores), 1e-12);
      assertEquals(
          DoubleStream.of(actual).map(k -> f1[(int) k]).sum() / 60,
          Metric.WEIGHTED_F1.of(THREE, actual, scores),
          1e-12);
    }
  }

  @Test
  void aWholeWeightIsThatManyRows() {
    Random random = new Random(4);
    for (Outcome outcome : List.of(TWO, THREE, Outcome.regression("y"))) {
      ScoreBlock rows = draw(outcome, 80, random);
      double[] weights = random.ints(80, 0, 4).asDoubleStream().toArray();
      int[] repeats =
          IntStream.range(0, 80)
              .flatMap(row -> IntStream.range(0, (int) weights[row]).map(k -> row))
              .toArray();
      int width = outcome.width();
      int[] scores =
          IntStream.of(repeats)
              .flatMap(row -> IntStream.range(row * width, (row + 1) * width))
              .toArray();

      Map<Metric, Estimate> weighted =
          estimates(outcome, new ScoreBlock(rows.actual(), rows.scores(), weights));

      estimates(
              outcome,
              new ScoreBlock(
                  NumberColumn.pick(rows.actual(), repeats),
                  NumberColumn.pick(rows.scores(), scores),
                  null))
          .forEach((metric, repeated) -> assertAlike(repeated, weighted.get(metric), metric));
    }
  }

  @Test
  void equalFractionsAreNoWeightsAtAll() {
    for (Outcome outcome : List.of(TWO, THREE, Outcome.regression("y"))) {
      ScoreBlock rows = draw(outcome, 80, new Random(5));
      double[] weights = DoubleStream.generate(() -> 1 / 80.0).limit(80).toArray();

      Map<Metric, Estimate> weighted =
          estimates(outcome, new ScoreBlock(rows.actual(), rows.scores(), weights));

      estimates(outcome, rows)
          .forEach((metric, plain) -> assertAlike(plain, weighted.get(metric), metric));
    }
  }

  private static void assertAlike(Estimate expected, Estimate found, Metric metric) {
    assertTrue(expected.isDefined(), metric::toString);
    assertArrayEquals(
        new double[] {expected.value(), expected.low(), expected.high()},
        new double[] {found.value(), found.low(), found.high()},
        1e-8,
        metric::toString);
  }

  @Test
  void oneLargeErrorLeavesTheLowerBoundsAboveZeroAndInOrder() {
    double[] actual =
        IntStream.range(0, 365).mapToDouble(day -> day == 100 ? 5000 : 10 + day % 7).toArray();
    Map<Metric, Estimate> found =
        estimates(Outcome.regression("y"), new ScoreBlock(actual, new double[365], null));

    assertTrue(found.get(Metric.MAE).low() > 0);
    assertTrue(found.get(Metric.RMSE).low() > found.get(Metric.MAE).low());
  }

  @Test
  @Tag("slow")
  void intervalsOfSkewedErrorsMostlyHoldTheTruth() {
    // Lognormal errors with a sigma of 0.75 have a mean of exp(0.28125), and a root mean square of
    // exp(0.5625).
    Random random = new Random(6);
    Map.of(Metric.MAE, Math.exp(0.28125), Metric.RMSE, Math.exp(0.5625)).entrySet().stream()
        .sorted(Map.Entry.comparingByKey())
        .forEach(
            truth -> {
              int held = 0;
              for (int trial = 0; trial < 1000; trial++) {
                double[] errors =
                    DoubleStream.generate(() -> Math.exp(0.75 * random.nextGaussian()))
                        .limit(365)
                        .toArray();
                Estimate found =
                    truth
                        .getKey()
                        .estimate(
                            Outcome.regression("y"),
                            MetricSettings.DEFAULT,
                            new ScoreBlock(errors, new double[365], null));
                held += found.low() <= truth.getValue() && truth.getValue() <= found.high() ? 1 : 0;
              }
              assertEquals(
                  0.95, held / 1000.0, truth.getKey() == Metric.MAE ? 0.02 : 0.05, truth::toString);
            });
  }

  @Test
  void aucIsNotBinned() {
    // MLlib's 1,000 bins would each hold five pairs, and give 0.5.
    double[] score = IntStream.range(0, 10_000).mapToDouble(i -> i / 10_000.0).toArray();
    double[] actual = IntStream.range(0, 10_000).mapToDouble(i -> i % 2).toArray();

    assertEquals(5001 / 10_000.0, Metric.AUC.of(TWO, actual, both(score)), 1e-15);
  }

  @Test
  void averagePrecisionIsNotTheTrapezoidArea() {
    // scikit-learn's own example; trapezoids give 0.79.
    double[] scores = both(new double[] {0.1, 0.4, 0.35, 0.8});

    assertEquals(
        5 / 6.0, Metric.AVERAGE_PRECISION.of(TWO, new double[] {0, 0, 1, 1}, scores), 1e-15);
  }

  @Test
  void f1IsThatOfThePositiveClass() {
    double[] actual = {1, 0, 0, 0, 0, 0, 0, 0, 0, 0};
    double[] never = both(new double[10]);

    assertEquals(0, Metric.F1.of(TWO, actual, never));
    assertEquals(0.9 * 18 / 19, Metric.WEIGHTED_F1.of(TWO, actual, never), 1e-12);
    assertEquals(Double.NaN, Metric.PRECISION.of(TWO, actual, never));
  }

  @Test
  void r2OfAConstantIsUndefinedDespiteRounding() {
    double[] actual = {0.1, 0.1, 0.1};

    assertEquals(Double.NaN, Metric.R2.of(Outcome.regression("y"), actual, new double[] {0, 1, 2}));
  }

  @Test
  @Tag("slow")
  void intervalsHoldTheTruthAboutNineteenTimesInTwenty() {
    Random random = new Random(3);
    for (Outcome outcome : List.of(TWO, THREE, Outcome.regression("y"))) {
      Map<Metric, Estimate> truth = estimates(outcome, draw(outcome, 300_000, random));
      Map<Metric, Integer> held = new EnumMap<>(Metric.class);
      for (int trial = 0; trial < 600; trial++) {
        estimates(outcome, draw(outcome, 400, random))
            .forEach(
                (metric, found) -> {
                  double value = truth.get(metric).value();
                  held.merge(
                      metric, found.low() <= value && value <= found.high() ? 1 : 0, Integer::sum);
                });
      }
      held.forEach(
          (metric, times) -> {
            boolean cautious =
                metric == Metric.KS
                    || metric == Metric.ECE
                    || (metric == Metric.AUC && !outcome.twoClasses());
            assertEquals(
                0.95, Math.min(cautious ? 0.95 : 1, times / 600.0), 0.035, metric::toString);
          });
    }
  }

  private static ScoreBlock draw(Outcome outcome, int rows, Random random) {
    int width = outcome.width();
    double[] actual = new double[rows];
    double[] scores = new double[rows * width];
    for (int i = 0; i < rows; i++) {
      if (width == 1) {
        scores[i] = 10 + random.nextGaussian();
        actual[i] = scores[i] + random.nextGaussian();
        continue;
      }
      actual[i] = Math.floor(Math.pow(random.nextDouble(), 1.5) * width);
      double total = 0;
      for (int k = 0; k < width; k++) {
        scores[i * width + k] = Math.exp(random.nextGaussian() + (k == actual[i] ? 1 : 0));
        total += scores[i * width + k];
      }
      for (int k = 0; k < width; k++) {
        scores[i * width + k] /= total;
      }
    }
    return new ScoreBlock(actual, scores, null);
  }

  private static Map<Metric, Estimate> estimates(Outcome outcome, ScoreBlock batch) {
    return Metric.allFor(outcome).stream()
        .filter(metric -> metric != Metric.COVERAGE)
        .collect(
            Collectors.toMap(
                metric -> metric,
                metric -> metric.estimate(outcome, MetricSettings.DEFAULT, batch)));
  }
}

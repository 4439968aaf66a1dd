package mlx.learn;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import mlx.learn.fit.Learner;
import mlx.runtime.feature.Task;
import mlx.testing.Result;
import mlx.testing.Workdir;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** What must not change a model, for every learner and engine. */
@ParameterizedClass
@MethodSource("cases")
@Tag("slow")
record InvarianceTest(String learner, String target) {
  @TempDir static Path dir;

  private static final int ROWS = 300;
  private static final List<String> COLOURS = List.of("blue", "green", "grey", "pink", "red");

  /** One row; its count is how often the repeated table has it. */
  private record Case(double x, double z, int step, int colour, double signal, int count) {}

  /**
   * One way to write the cases.
   *
   * @param renamed whether columns and levels get other names and places, beside a constant
   */
  private record Writing(boolean renamed, double unit, double targetUnit) {
    static final Writing PLAIN = new Writing(false, 1, 1);

    String header() {
      return renamed ? "n,same,b,c,d,e,y" : "x,z,step,colour,n,y";
    }

    String line(Case one, String target) {
      String x = Double.isNaN(one.x) ? "" : Double.toString(one.x * unit);
      String colour = renamed ? "c" + (one.colour * 3 + 2) % 5 : COLOURS.get(one.colour);
      List<Object> cells =
          renamed
              ? List.of(one.count, 7, colour, one.step, one.z / unit, x)
              : List.of(x, one.z / unit, one.step, colour, one.count);
      Object label =
          switch (target) {
            case "two" -> one.signal > 0.5 ? "cat" : "dog";
            case "three" -> one.signal < -1 ? "low" : one.signal < 1 ? "mid" : "top";
            default -> (20 + one.signal) * targetUnit;
          };
      return cells.stream().map(String::valueOf).collect(Collectors.joining(",", "", "," + label));
    }
  }

  static Stream<Arguments> cases() {
    List<Arguments> cases = new ArrayList<>();
    for (Learner learner : Learners.ALL) {
      String options = LearnerContractTest.quickly(learner);
      List<String> targets =
          Stream.of("two", "amount", "three")
              .filter(
                  target -> learner.handles(target.equals("amount") ? Task.REGRESS : Task.CLASSIFY))
              .toList();
      // Each fit of MLlib's takes a second.
      targets.stream()
          .limit(learner.runsOnSpark() ? 1 : learner.name().equals("boost") ? 3 : 2)
          .forEach(target -> cases.add(Arguments.of(options, target)));
    }
    for (String loss :
        List.of("boost --loss huber", "boost --loss tweedie", "linear --loss poisson")) {
      cases.add(Arguments.of(loss, "amount"));
    }
    return cases.stream();
  }

  private static List<Case> cases(long seed) {
    Random random = new Random(seed);
    return Stream.generate(
            () -> {
              // No two values are so close, nor a new one so near a midpoint, that rounding
              // decides.
              double x = Math.round(50 * random.nextGaussian()) / 50.0 + 0.003 * seed;
              int colour = random.nextInt(COLOURS.size());
              int step = random.nextInt(4);
              double signal = 2 * x + colour % 2 - 0.3 * step + 0.7 * random.nextGaussian();
              return new Case(
                  random.nextInt(20) == 0 ? Double.NaN : x,
                  100 + random.nextInt(150) + 0.1 * seed,
                  step,
                  colour,
                  signal,
                  1 + random.nextInt(3));
            })
        .limit(ROWS)
        .toList();
  }

  private static double[] plain;
  private static double plainLoss;

  @BeforeParameterizedClassInvocation
  static void trainPlainly(String learner, String target) {
    InvarianceTest test = new InvarianceTest(learner, target);
    plain = test.scores(cases(1), Writing.PLAIN, "--exclude n");
    plainLoss = test.loss();
  }

  private Result train(Workdir sh, List<Case> cases, Writing writing, String options) {
    write(sh, "train.csv", cases, writing);
    return sh.run("mlx train train.csv --target y --learner %s %s -o m.mlx", learner, options);
  }

  private void write(Workdir sh, String file, List<Case> cases, Writing writing) {
    sh.write(
        file,
        Stream.concat(
                Stream.of(writing.header()), cases.stream().map(one -> writing.line(one, target)))
            .toArray(String[]::new));
  }

  private double[] scores(List<Case> cases, Writing writing, String options) {
    train(new Workdir(dir), cases, writing, options);
    return scoresOfNewRows(writing);
  }

  private double[] scoresOfNewRows(Writing writing) {
    Workdir sh = new Workdir(dir);
    write(sh, "new.csv", cases(2), writing);
    sh.run("mlx predict -m m.mlx new.csv -o scored.parquet");
    String column =
        target.equals("two") ? "prob_cat" : target.equals("three") ? "prob_top" : "prediction";
    return Arrays.stream(sh.numbers("scored.parquet", column))
        .map(score -> target.equals("amount") ? score / writing.targetUnit : score)
        .toArray();
  }

  /** MLlib's optimisers stop sooner than mlx's own, and trees are grown in floats. */
  private double tolerance() {
    return learner.contains("mllib") ? 1e-3 : 1e-5;
  }

  /** The loss on the new rows, of the model that was last scored. */
  private double loss() {
    return new Workdir(dir)
        .run("mlx evaluate scored.parquet --json")
        .json()
        .get(target.equals("amount") ? "rmse" : target.equals("two") ? "brier" : "accuracy")
        .asDouble();
  }

  private boolean samplesRows() {
    return learner.startsWith("forest") || learner.startsWith("mlp");
  }

  @Test
  void sparksPathGivesTheSameModel() {
    train(
        new Workdir(dir).setting("MLX_TABLE_MEMORY", "0"), cases(1), Writing.PLAIN, "--exclude n");
    assertArrayEquals(plain, scoresOfNewRows(Writing.PLAIN), 1e-9);
  }

  @Test
  void namesPlacesAndAConstantChangeNothing() {
    assertArrayEquals(plain, scores(cases(1), new Writing(true, 1, 1), "--exclude n"), tolerance());
  }

  /** One column is multiplied by the unit and another divided, so each fit meets both ends. */
  @Test
  void unitsChangeNothing() {
    for (double targetUnit : target.equals("amount") ? List.of(1e-30, 1e30) : List.of(1.0)) {
      assertArrayEquals(
          plain,
          scores(cases(1), new Writing(false, 1e30, targetUnit), "--exclude n"),
          tolerance());
    }
  }

  @Test
  void aWeightOfKIsKRows() {
    assumeFalse(learner.startsWith("mlp --engine mllib"), "it takes no weights");
    List<Case> repeated =
        cases(1).stream().flatMap(one -> Collections.nCopies(one.count, one).stream()).toList();
    boolean validated = !samplesRows() && !learner.contains("mllib");
    String folds = validated ? " --folds 3 --json" : "";
    Result copies = train(new Workdir(dir), repeated, Writing.PLAIN, "--exclude n" + folds);
    double[] expected = scoresOfNewRows(Writing.PLAIN);
    double loss = loss();

    Result counts =
        train(new Workdir(dir), cases(1), Writing.PLAIN, "--weight n" + folds)
            .says("taken as counts, of " + repeated.size() + " cases");
    double[] scores = scoresOfNewRows(Writing.PLAIN);

    if (samplesRows() || learner.matches("(tree|boost) --engine mllib.*")) {
      assertEquals(loss, loss(), 0.2 * loss);
    } else {
      assertArrayEquals(expected, scores, tolerance());
    }
    if (validated) {
      assertEquals(
          copies.json().at("/scores/0/mean").asDouble(-1),
          counts.json().at("/scores/0/mean").asDouble(),
          learner.startsWith("boost") ? 0.02 : tolerance());
    }
  }

  @Test
  void sortedRowsAreLearnedAsWell() {

    scores(
        cases(1).stream().sorted(Comparator.comparingDouble(Case::signal)).toList(),
        Writing.PLAIN,
        "--exclude n");
    assertEquals(plainLoss, loss(), 0.2 * plainLoss);
  }
}

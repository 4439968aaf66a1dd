package mlx.command;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import mlx.testing.Simplex;
import mlx.testing.Synthetic;
import mlx.testing.Workdir;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("slow")
class EnsembleCommandTest {
  private static final List<String> MEMBERS = List.of("a", "b", "c", "d");
  private static final String ALL = "-m a.mlx -m b.mlx -m c.mlx -m d.mlx";

  private Workdir sh;

  @BeforeEach
  void open(@TempDir Path dir) {
    sh = new Workdir(dir);
    sh.write("train.csv", Synthetic.lines(300, 1));
    sh.write("blend.csv", Synthetic.lines(300, 2));
  }

  /** Members with different recipes, two of which give one name to different columns. */
  private void trainMembers(String target) {
    sh.run(
        "mlx recode train.csv --set 'v = x * 2' | mlx train --target %s --features v --learner forest -o a.mlx",
        target);
    sh.run(
        "mlx recode train.csv --set 'v = upper(colour)' | mlx train --target %s --features v,flag -o b.mlx",
        target);
    sh.run(
        "mlx recode train.csv --fill x=mean | mlx train --target %s --features x,colour --learner tree -o c.mlx",
        target);
    sh.run(
        "mlx train train.csv --target %s --features z --learner tree --depth 12 --min-leaf 1 -o d.mlx",
        target);
  }

  private double[] scores(String model, String column) {
    sh.run("mlx predict -m %s.mlx blend.csv -o p.parquet", model);
    return sh.numbers("p.parquet", column);
  }

  @ParameterizedTest
  @CsvSource({"two,prob_cat", "amount,prediction"})
  void weightsAreThoseOfASecondSolverAndTheModelIsTheirBlend(String target, String column) {
    trainMembers(target);
    JsonNode card =
        sh.run("mlx ensemble %s blend.csv -o e.mlx --json", ALL).doesNotSay("warning").json();

    List<double[]> members = MEMBERS.stream().map(name -> scores(name, column)).toList();
    double[] actual =
        sh.column("blend.csv", target).stream()
            .mapToDouble(
                label ->
                    target.equals("two")
                        ? (label.equals("cat") ? 1 : 0)
                        : Double.parseDouble(label))
            .toArray();
    double[] weights = Simplex.leastSquares(members, actual);
    assertArrayEquals(
        weights,
        card.get("scores").findValues("weight").stream()
            .limit(4)
            .mapToDouble(JsonNode::asDouble)
            .toArray(),
        1e-6);
    double[] blend =
        IntStream.range(0, actual.length)
            .mapToDouble(
                r -> IntStream.range(0, 4).mapToDouble(m -> weights[m] * members.get(m)[r]).sum())
            .toArray();
    assertArrayEquals(blend, scores("e", column), 1e-5);
  }

  @Test
  void aMeanOfABlendWeighsItAsOneModel() {
    trainMembers("two");
    sh.run("mlx ensemble -m a.mlx -m b.mlx --method mean blend.csv -o ab.mlx");

    String printed =
        sh.run("mlx ensemble -m ab.mlx -m c.mlx --method mean blend.csv -o e.mlx").out();

    assertTrue(
        printed.contains("log_loss") && printed.contains("ab") && printed.contains("blend"),
        printed);
    assertEquals(
        scores("a", "prob_cat")[0] / 4
            + scores("b", "prob_cat")[0] / 4
            + scores("c", "prob_cat")[0] / 2,
        scores("e", "prob_cat")[0],
        1e-12);
  }

  @Test
  void trainingRowsAreWarnedOf() {
    trainMembers("two");
    sh.run("mlx ensemble %s train.csv -o e.mlx", ALL)
        .says("warning: train.csv holds training rows");
  }

  @Test
  void quantilesAreScoredAsSuchAndNotWeighedInSilence() {
    String train = "mlx train train.csv --target amount --features x --loss quantile:0.9 ";
    sh.run(train + "--trees 5 -o few.mlx");
    sh.run(train + "--trees 20 -o more.mlx");
    String blend = "mlx ensemble -m few.mlx -m more.mlx blend.csv -o e.mlx";
    sh.run(blend).says("nearest the mean");
    String shown = sh.run(blend + " --method mean").doesNotSay("warning").out();
    double pinball =
        sh.run("mlx evaluate -m e.mlx blend.csv --json").json().get("pinball").asDouble();
    assertTrue(shown.contains(String.format(Locale.ROOT, "%.4f", pinball)), shown);
  }

  @Test
  void membersWithDifferentTargetsAreRefused() {
    sh.run("mlx train train.csv --target two --features x -o a.mlx");
    sh.run(
        "mlx recode train.csv --set 'big = amount > 50' | mlx train --target big --features x -o b.mlx");
    sh.run(
        "mlx recode train.csv --set 'big = amount > 52' | mlx train --target big --features x -o c.mlx");

    sh.fails(
        3,
        "mlx ensemble -m a.mlx -m b.mlx blend.csv -o e.mlx",
        "different targets",
        "'two'",
        "'big'");
    sh.fails(
        3, "mlx ensemble -m b.mlx -m c.mlx blend.csv -o e.mlx", "different targets", "amount > 52");
    assertFalse(sh.files().contains("e.mlx"));
  }
}

package mlx.export;

import static org.junit.jupiter.api.Assertions.assertFalse;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import mlx.runtime.feature.Feature;
import mlx.runtime.model.Member;
import mlx.runtime.model.ModelFile;
import mlx.runtime.scorer.TreeScorer;
import mlx.testing.Synthetic;
import mlx.testing.Workdir;

/** Holds the graph of a model of {@link Synthetic} rows to predict, on awkward rows too. */
public final class GraphContract {
  private static final String[] ODD = {
    ",,,,",
    "0,100000,mauve,true,1900-02-28",
    "1e30,-5,NA,,2400-02-29",
    "-1e300,1e39, red ,No,2024-12-31",
    "Infinity,-Infinity,TEAL,YES,1969-12-31"
  };

  private GraphContract() {}

  public static void check(Workdir sh, String model) {
    List<String> lines = new ArrayList<>();
    Stream.of(Synthetic.lines(60, 2))
        .forEach(line -> lines.add(line.replaceFirst("(,[^,]*){3}$", "")));
    lines.addAll(List.of(ODD));
    for (Member member : ModelFile.read(sh.path(model), model).members()) {
      if (member.scorer() instanceof TreeScorer trees) {
        lines.addAll(onSplits(trees, member.features(), lines.subList(1, 61)));
      }
    }
    sh.write("new.csv", lines.toArray(String[]::new));
    OnnxRuntime.assertScoresAsPredict(sh, model, "new.csv");
  }

  /** Rows with x or z on a threshold, and on either side of where a float rounds to it. */
  private static List<String> onSplits(
      TreeScorer trees, List<Feature> features, List<String> usual) {
    List<String> lines = new ArrayList<>();
    for (int node = 0; node < Math.min(100, trees.nodes().columns().length); node++) {
      int column = trees.nodes().columns()[node];
      int at =
          column < 0 ? -1 : List.of("x", "z").indexOf(features.get(trees.slots()[column]).name());
      if (at >= 0) {
        float split = trees.nodes().thresholds()[node];
        double edge = trees.offsets()[column] + (split + (double) Math.nextDown(split)) / 2;
        for (double value :
            new double[] {
              trees.offsets()[column] + split, edge, Math.nextUp(edge), Math.nextDown(edge)
            }) {
          String[] cells = usual.get(node % usual.size()).split(",", -1);
          cells[at] = Double.toString(value);
          lines.add(String.join(",", cells));
        }
      }
    }
    assertFalse(lines.isEmpty());
    return lines;
  }
}

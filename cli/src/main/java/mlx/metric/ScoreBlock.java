package mlx.metric;

import java.io.Serializable;
import java.util.List;
import mlx.runtime.common.Labels;
import mlx.stats.Group;

/**
 * Scored rows of one group, as primitive arrays.
 *
 * @param actual each row's value, or the position of its class, or {@link #OUTSIDE}
 * @param scores the outcome's width of numbers for each row, row after row
 */
public record ScoreBlock(Group group, double[] actual, double[] scores) implements Serializable {
  /** The class of a row whose label the model does not know. */
  public static final int OUTSIDE = -1;

  public int size() {
    return actual.length;
  }

  /** The position of a label among the classes, or {@link #OUTSIDE}. Either may be respelt. */
  public static int classOf(String label, List<String> classes) {
    // A CSV file may have read the class "Yes" as true, or "1.0" as 1.
    return classes.contains(label)
        ? classes.indexOf(label)
        : classes.stream().map(Labels::meaning).toList().indexOf(Labels.meaning(label));
  }
}

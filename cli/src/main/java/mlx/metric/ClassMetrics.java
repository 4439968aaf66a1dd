package mlx.metric;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;

/** One of more than two classes, judged against the rest. NaN stands for what is undefined. */
public record ClassMetrics(
    String label, double rows, double precision, double recall, double f1, double auc) {
  static List<ClassMetrics> of(Confusion confusion, IntFunction<RankSums> ranks) {
    List<ClassMetrics> classes = new ArrayList<>();
    for (int k = 0; k < confusion.classes().size(); k++) {
      double right = confusion.count(k, k);
      double actual = confusion.actual(k);
      double predicted = confusion.predicted(k);
      classes.add(
          new ClassMetrics(
              confusion.classes().get(k),
              actual,
              right / predicted,
              right / actual,
              2 * right / (actual + predicted),
              ranks.apply(k).auc().value()));
    }
    return classes;
  }
}

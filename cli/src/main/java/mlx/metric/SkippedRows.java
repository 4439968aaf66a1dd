package mlx.metric;

import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;

/**
 * The rows that could not be judged in the usual way.
 *
 * @param noActual rows left out for want of the true value
 * @param noScore rows left out for want of a finite score
 * @param outside rows whose label is none of the model's classes
 * @param outsideLabels the first few of those labels
 */
public record SkippedRows(long noActual, long noScore, long outside, List<String> outsideLabels)
    implements Serializable {
  static final SkippedRows NONE = new SkippedRows(0, 0, 0, List.of());

  SkippedRows plus(SkippedRows other) {
    return new SkippedRows(
        noActual + other.noActual,
        noScore + other.noScore,
        outside + other.outside,
        Stream.concat(outsideLabels.stream(), other.outsideLabels.stream())
            .distinct()
            .sorted()
            .toList());
  }
}

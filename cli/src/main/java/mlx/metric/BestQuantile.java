package mlx.metric;

import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import mlx.engine.Partitions;
import mlx.stats.Group;

/**
 * The pinball loss of the best constant, which is the actual values' own quantile. Values are put
 * in bins that span a 4,096th of their distance from a centre, so memory does not follow the rows.
 */
final class BestQuantile implements Serializable {
  private static final long BIN_BITS = -1L << 40;

  /** The weight in a bin, and the weighted sum of its values. */
  private record Mass(double weight, double sum) implements Serializable {
    Mass plus(Mass other) {
      return new Mass(weight + other.weight, sum + other.sum);
    }
  }

  private final Map<Double, Mass> bins = new TreeMap<>();

  /** Those of each group, in one pass. */
  static Map<Group, BestQuantile> of(Partitions<ScoreBlock> batches, double centre) {
    return batches.reduce(
        blocks -> {
          Map<Group, BestQuantile> groups = new HashMap<>();
          blocks.forEachRemaining(
              block ->
                  groups
                      .computeIfAbsent(block.group(), group -> new BestQuantile())
                      .add(block, centre));
          return groups;
        },
        (groups, more) -> {
          more.forEach((group, part) -> groups.merge(group, part, BestQuantile::plus));
          return groups;
        });
  }

  private void add(ScoreBlock block, double centre) {
    for (int r = 0; r < block.size(); r++) {
      double value = block.actual()[r] - centre;
      if (block.weight(r) > 0) {
        bins.merge(
            Double.longBitsToDouble(Double.doubleToLongBits(value) & BIN_BITS),
            new Mass(block.weight(r), block.weight(r) * value),
            Mass::plus);
      }
    }
  }

  BestQuantile plus(BestQuantile other) {
    other.bins.forEach((bin, mass) -> bins.merge(bin, mass, Mass::plus));
    return this;
  }

  double loss(double quantile) {
    double total = bins.values().stream().mapToDouble(Mass::weight).sum();
    double below = 0;
    double guess = Double.NaN;
    for (Mass mass : bins.values()) {
      guess = below < quantile * total ? mass.sum / mass.weight : guess;
      below += mass.weight;
    }
    double loss = 0;
    for (Mass mass : bins.values()) {
      double error = mass.sum - guess * mass.weight;
      loss += error * (quantile - (error < 0 ? 1 : 0));
    }
    return loss / total;
  }
}

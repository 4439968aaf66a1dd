package mlx.runtime.model;

import java.util.Comparator;
import java.util.List;
import java.util.Map;

/** How much a model leans on one input column or word, where the most important has 1. */
public record Importance(String feature, double importance) {
  /** The amounts, scaled to the largest and in falling order. A negative amount counts as none. */
  public static List<Importance> ranked(Map<String, Double> amounts) {
    double largest = amounts.values().stream().reduce(0.0, Math::max);
    return amounts.entrySet().stream()
        .map(
            entry ->
                new Importance(
                    entry.getKey(), entry.getValue() > 0 ? entry.getValue() / largest : 0))
        .sorted(Comparator.comparingDouble(Importance::importance).reversed())
        .toList();
  }
}

package mlx.assess;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import mlx.metric.Metric;
import mlx.metric.MetricKeys;
import mlx.metric.Metrics;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import org.jspecify.annotations.Nullable;

/** A gate such as {@code auc >= 0.8} or {@code accuracy_low > baseline_accuracy}. */
public record Requirement(String key, String comparison, String bound) {
  private static final Pattern FORM =
      Pattern.compile("\\s*(\\w+)\\s*(>=|<=|==|!=|>|<|=)\\s*([-+.\\w]+)\\s*");
  private static final Pattern NUMBER = Pattern.compile("[-+]?(\\d+\\.?\\d*|\\.\\d+)(e[-+]?\\d+)?");

  /** Parses a requirement; one that no data could make sense of is a usage error. */
  public static Requirement parse(String text) {
    Matcher parts = FORM.matcher(text.toLowerCase(Locale.ROOT));
    if (!parts.matches()) {
      throw MlxException.usage(
          "--require: cannot understand '" + text + "'",
          "Write a metric, a comparison and a number, in quotes: --require 'auc >= 0.8'.");
    }
    Requirement requirement = new Requirement(parts.group(1), parts.group(2), parts.group(3));
    for (String key : requirement.keys()) {
      if (!MetricKeys.numeric().contains(key)) {
        throw MlxException.usage(
            "--require: no metric '" + key + "'", Words.didYouMean(key, MetricKeys.numeric()));
      }
    }
    return requirement;
  }

  /** Why the metrics do not meet the requirement, if they do not. An undefined one never does. */
  public Optional<String> failure(Metrics metrics) {
    Map<String, @Nullable Object> cells = MetricKeys.of(metrics);
    List<String> found = new ArrayList<>();
    for (String name : keys()) {
      if (!cells.containsKey(name)) {
        throw MlxException.usage(
            "--require: "
                + name
                + " does not apply to the target '"
                + metrics.outcome().target()
                + "'",
            "Choose from: "
                + Words.list(metrics.estimates().keySet().stream().map(Metric::toString).toList())
                + ".");
      }
      found.add(name + " is " + Objects.requireNonNullElse(cells.get(name), undefined(name)));
    }
    double limit = keys().size() == 1 ? Double.parseDouble(bound) : number(cells.get(bound));
    return holds(number(cells.get(key)), limit)
        ? Optional.empty()
        : Optional.of("'" + this + "' is not met: " + String.join(" and ", found));
  }

  private static String undefined(String key) {
    return Stream.of(Metric.values())
        .filter(metric -> key.startsWith(metric.toString()))
        .flatMap(metric -> metric.condition().stream())
        .findFirst()
        .map(condition -> "undefined, as it needs " + condition)
        .orElse("undefined");
  }

  private List<String> keys() {
    return NUMBER.matcher(bound).matches() ? List.of(key) : List.of(key, bound);
  }

  private static double number(@Nullable Object cell) {
    return cell instanceof Number number ? number.doubleValue() : Double.NaN;
  }

  private boolean holds(double value, double limit) {
    return switch (comparison) {
      case ">=" -> value >= limit;
      case "<=" -> value <= limit;
      case ">" -> value > limit;
      case "<" -> value < limit;
      case "!=" -> value < limit || value > limit;
      default -> value == limit;
    };
  }

  @Override
  public String toString() {
    return key + " " + comparison + " " + bound;
  }
}

package mlx.runtime.step;

import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import mlx.runtime.common.Json;
import mlx.runtime.common.Labels;
import mlx.runtime.common.Words;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one part of a table that was divided.
 *
 * @param id the same in all parts of one division, and different for other rows or options
 * @param part which of the holds this is, from 1; the rest is 0
 * @param column the column that {@code by} refers to
 */
public record Split(
    String id, int part, long rows, List<Portion> holds, By by, @Nullable String column, long seed)
    implements RowFilter {

  /** What decides which rows make up a share. */
  public enum By {
    RANDOM,
    STRATIFY,
    KEY,
    TIME;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** What was held out: a share of the whole, or else the rows that met a condition. */
  public record Portion(@Nullable Double share, @Nullable String where) {
    public Portion {
      Json.check((share == null) != (where == null), "a hold without a share or a condition");
    }

    String describe() {
      return share != null
          ? Labels.brief(100 * share) + "%"
          : "the rows where " + Words.shorten("" + where);
    }
  }

  public Split {
    Json.check((by == By.RANDOM) == (column == null), "a split's column does not fit its kind");
    Json.check(part >= 0 && part <= holds.size(), "a part that the split does not have");
  }

  @Override
  public List<String> reads() {
    return column == null ? List.of() : List.of(column);
  }

  @Override
  public String describe() {
    List<Portion> named = part == 0 ? holds : List.of(holds.get(part - 1));
    String how =
        switch (by) {
          case RANDOM -> ", at random with seed " + seed;
          case STRATIFY -> ", stratified by " + column + " with seed " + seed;
          case KEY -> ", keeping each " + column + " together, with seed " + seed;
          case TIME -> ", the latest by " + column;
        };
    return "Split off %s%s, and keep %s (%s)"
        .formatted(
            named.stream().map(Portion::describe).collect(Collectors.joining(" and ")),
            named.stream().allMatch(hold -> hold.share == null) ? "" : how,
            part == 0 ? "the rest for training" : "that held-out part",
            Words.count(rows, "row"));
  }

  @Override
  public List<String> command() {
    Arguments arguments = new Arguments("split");
    for (int i = 0; i < holds.size(); i++) {
      Portion hold = holds.get(i);
      String file = holds.size() == 1 ? "test.parquet=" : "held" + (i + 1) + ".parquet=";
      if (hold.share != null) {
        arguments.add("--hold", file + BigDecimal.valueOf(hold.share).toPlainString());
      } else {
        arguments.add("--hold-where", file + hold.where);
      }
    }
    return arguments.each("--" + by, reads(), Arguments::name).seed(seed).words();
  }
}

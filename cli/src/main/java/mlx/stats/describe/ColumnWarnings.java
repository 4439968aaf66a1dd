package mlx.stats.describe;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import mlx.runtime.column.ColumnType;
import mlx.stats.ColumnSketch;
import mlx.stats.ValueCounts;

/** What about a column will hurt a model. */
final class ColumnWarnings {
  private static final int FEWEST_TO_JUDGE = 10;
  private static final double NEARLY_ALL = 0.95;
  private static final double MOSTLY_NUMBERS = 0.8;
  private static final Pattern NUMBER =
      Pattern.compile(
          "\\s*[-+]?\\p{Sc}?\\s?(\\d[\\d,. ]*|\\.\\d+)([eE][-+]?\\d{1,3})?\\s?[%\\p{Sc}]?\\s*");
  private static final Pattern ID_NAME =
      Pattern.compile("(?i:(.*[^a-z])?(id|key|no|number))|.*[a-z]I[dD]");

  private ColumnWarnings() {}

  /** Each ends a sentence that starts with the column's name. */
  static List<String> of(ColumnSketch column) {
    long rows = column.present + column.missing;
    if (column.present == 0) {
      return rows == 0 ? List.of() : List.of("is always missing");
    }
    List<String> hazards = new ArrayList<>();
    if (column.missing > column.present) {
      hazards.add("is mostly missing (" + 100 * column.missing / rows + "% of rows)");
    }
    if (column.distinct() == 1 && column.present > 1) {
      hazards.add(column.missing == 0 ? "is constant" : "is constant where it is not missing");
    }
    boolean text = column.field.type() == ColumnType.TEXT;
    (text ? numbersAsText(column) : Optional.<String>empty())
        .or(() -> unique(column))
        .ifPresent(hazards::add);
    return hazards;
  }

  private static Optional<String> numbersAsText(ColumnSketch column) {
    long numbers = 0;
    long others = 0;
    ValueCounts.Entry odd = null;
    for (ValueCounts.Entry entry : column.values.entries().toList()) {
      if (NUMBER.matcher(text(entry)).matches()) {
        numbers += entry.rows();
      } else {
        others += entry.rows();
        odd = odd == null || text(entry).compareTo(text(odd)) < 0 ? entry : odd;
      }
    }
    if (numbers == 0 || numbers < MOSTLY_NUMBERS * (numbers + others)) {
      return Optional.empty();
    }
    String exception = odd == null ? "" : ", but for values such as '" + text(odd) + "'";
    return Optional.of(
        "holds numbers stored as text"
            + exception
            + "; unless they are codes, convert it with recode");
  }

  private static Optional<String> unique(ColumnSketch column) {
    if (column.present < FEWEST_TO_JUDGE || column.distinct() < NEARLY_ALL * column.present) {
      return Optional.empty();
    }
    if (column.field.type() == ColumnType.TEXT) {
      double words =
          column
              .values
              .entries()
              .mapToLong(entry -> text(entry).chars().filter(c -> c == ' ').count() + 1)
              .average()
              .orElse(0);
      return Optional.of(
          words > 6
              ? "is free text, which a model can use through textfeat"
              : "looks like an identifier: nearly every row has its own value");
    }
    // Measurements can all differ too, but seldom fill their range as serial numbers do.
    boolean serial = (double) column.most - (double) column.least < 2.0 * column.present;
    return column.field.type() == ColumnType.INTEGER
            && (serial || ID_NAME.matcher(column.field.name()).matches())
        ? Optional.of("looks like an identifier: nearly every row has its own value")
        : Optional.empty();
  }

  private static String text(ValueCounts.Entry entry) {
    return Objects.requireNonNullElse(entry.text(), "");
  }
}

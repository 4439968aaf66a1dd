package mlx.stats.describe;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.stats.ColumnSketch;
import mlx.stats.Uniqueness;
import mlx.stats.ValueCounts;
import mlx.table.Table;

/** What about a column will hurt a model. */
final class ColumnWarnings {
  private static final double MOSTLY_NUMBERS = 0.8;
  private static final Pattern NUMBER =
      Pattern.compile(
          "\\s*[-+]?\\p{Sc}?\\s?(\\d[\\d,. ]*|\\.\\d+)([eE][-+]?\\d{1,3})?\\s?[%\\p{Sc}]?\\s*");

  private ColumnWarnings() {}

  /** Each ends a sentence that starts with the column's name. */
  static List<String> of(ColumnSketch column, Table table) {
    long rows = column.present() + column.missing();
    if (column.present() == 0) {
      return rows == 0 ? List.of() : List.of("is always missing");
    }
    List<String> warnings = new ArrayList<>();
    if (column.missing() > column.present()) {
      warnings.add("is mostly missing (" + 100 * column.missing() / rows + "% of rows)");
    }
    if (column.distinct() == 1 && column.present() > 1) {
      warnings.add(column.missing() == 0 ? "is constant" : "is constant where it is not missing");
    }
    boolean text = column.field().type() == ColumnType.TEXT;
    (text ? numbersAsText(column) : Optional.<String>empty())
        .or(() -> unique(column, table))
        .ifPresent(warnings::add);
    return warnings;
  }

  private static Optional<String> numbersAsText(ColumnSketch column) {
    long numbers = 0;
    long others = 0;
    ValueCounts.ValueCount odd = null;
    for (ValueCounts.ValueCount entry : column.values().entries().toList()) {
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

  private static Optional<String> unique(ColumnSketch column, Table table) {
    Field field = column.field();
    boolean category =
        field.type() == ColumnType.TEXT || table.recipe().levels(field.name()).isPresent();
    // Train would take one column for its target.
    return switch (Uniqueness.of(column, category, table.fields().size() <= 2)) {
      case ORDINARY -> Optional.empty();
      case IDENTIFIER -> Optional.of("looks like an identifier: most rows have their own value");
      case FREE_TEXT -> Optional.of("is free text, which a model can use through textfeat");
    };
  }

  private static String text(ValueCounts.ValueCount entry) {
    return entry.cell().toString();
  }
}

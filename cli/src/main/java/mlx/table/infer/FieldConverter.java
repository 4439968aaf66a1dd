package mlx.table.infer;

import mlx.runtime.column.ColumnType;
import mlx.runtime.parse.Markers;
import mlx.runtime.parse.ValueParser;
import mlx.table.RawColumn;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/**
 * How the fields of one column of one file become values.
 *
 * @param markers what is missing here; none, where {@code NA} is a code
 * @param trims whether bare text loses the spaces around it
 */
record FieldConverter(
    String name,
    ColumnType type,
    ValueParser values,
    Markers markers,
    TextFile.Quoting quoting,
    boolean trims) {
  /** Spark's internal value for each of the column's distinct fields. */
  @Nullable Object[] convert(RawBlock block, RawColumn column) {
    @Nullable Object[] converted = new Object[column.distinct()];
    byte[] b = column.bytes();
    for (int code = 0; code < converted.length; code++) {
      int from = column.trimmedFrom(code);
      int to = column.trimmedTo(code, from);
      if (type == ColumnType.TEXT) {
        converted[code] = text(column, code, from, to);
      } else if (from < to && markers.find(b, from, to) == null) {
        converted[code] = values.parse(b, from, to, type);
        if (converted[code] == null) {
          throw ValueParser.unfit(
              block.example(column, code).place(), name, column.text(code), type);
        }
      }
    }
    return converted;
  }

  private @Nullable UTF8String text(RawColumn column, int code, int from, int to) {
    boolean quoted = column.isQuoted(code);
    boolean literal = quoted && quoting != TextFile.Quoting.ALL;
    if (from == to) {
      // R writes missing text as "", so only other writers can mean empty text by it.
      if (!literal || quoting == TextFile.Quoting.STRINGS) {
        return null;
      }
    } else if (!literal || markers.given()) {
      String marker = markers.find(column.bytes(), from, to);
      if (marker != null && markers.isMissing(marker, false)) {
        return null;
      }
    }
    return trims && !quoted
        ? UTF8String.fromBytes(column.bytes(), from, to - from)
        : UTF8String.fromBytes(
            column.bytes(), column.from(code), column.to(code) - column.from(code));
  }
}

package mlx.runtime.column;

import org.jspecify.annotations.Nullable;

/** Hears what a step finds in the rows of a batch. */
@FunctionalInterface
public interface Reporter {
  Reporter NONE = (row, finding, detail) -> {};

  /** The detail's {@code toString} says it in words, such as "'x' was not seen in training". */
  void report(int row, Finding finding, Object detail);

  /** Reports a result that is a {@link Finding#about finding}, and returns its cell. */
  default @Nullable Object settle(int row, @Nullable Object result) {
    if (result instanceof Finding.Found found) {
      report(row, found.finding(), found.detail());
      return found.cell();
    }
    return result;
  }

  /** Reports each of the column's missing values. */
  default void reportMissing(Column column, Finding finding) {
    for (int row = 0; row < column.size(); row++) {
      if (column.isMissing(row)) {
        report(row, finding, "missing, which it never was in training");
      }
    }
  }
}

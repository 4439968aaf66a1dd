package mlx.runtime.column;

import java.time.Instant;
import java.time.LocalDate;
import java.util.Locale;

/** The types of column that users see. */
public enum ColumnType {
  INTEGER,
  NUMBER,
  TEXT,
  BOOLEAN,
  DATE,
  TIMESTAMP,
  /** A sparse vector, such as word counts: its size, rising indices and their values. */
  SPARSE,
  /** Nested or binary values, which are passed through. */
  OTHER;

  /** The narrowest type that holds the values of both. */
  public static ColumnType common(ColumnType a, ColumnType b) {
    if (a == b) {
      return a;
    } else if (a.isNumeric() && b.isNumeric()) {
      return NUMBER;
    }
    return a.isTemporal() && b.isTemporal() ? TIMESTAMP : TEXT;
  }

  /** The type of a {@link Column#get cell}. */
  public static ColumnType of(Object cell) {
    if (cell instanceof Number) {
      return cell instanceof Long || cell instanceof Integer ? INTEGER : NUMBER;
    } else if (cell instanceof Boolean) {
      return BOOLEAN;
    } else if (cell instanceof LocalDate) {
      return DATE;
    }
    return cell instanceof Instant ? TIMESTAMP : TEXT;
  }

  /** The class of this type's {@link Column#get cells}. */
  public Class<?> cellClass() {
    return switch (this) {
      case INTEGER -> Long.class;
      case NUMBER -> Double.class;
      case TEXT -> String.class;
      case BOOLEAN -> Boolean.class;
      case DATE -> LocalDate.class;
      case TIMESTAMP -> Instant.class;
      case SPARSE -> SparseVector.class;
      case OTHER -> Object.class;
    };
  }

  public boolean isNumeric() {
    return this == INTEGER || this == NUMBER;
  }

  public boolean isTemporal() {
    return this == DATE || this == TIMESTAMP;
  }

  public boolean isScalar() {
    return this != SPARSE && this != OTHER;
  }

  /** The name in options, messages and JSON. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}

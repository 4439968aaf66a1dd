package mlx.runtime.expr;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import mlx.runtime.common.MlxException;

/** The type of a node. Only a decimal has a precision and a scale. */
record ValueType(Base base, int precision, int scale) {
  private static final Pattern DECIMAL = Pattern.compile("decimal\\((\\d\\d?),(\\d\\d?)\\)");

  /** The types, with the class that holds their values and the name that messages give them. */
  enum Base {
    NULL(String.class, "VOID"),
    BOOLEAN(Boolean.class, "BOOLEAN"),
    INT(Long.class, "INT"),
    LONG(Long.class, "BIGINT"),
    FLOAT(Double.class, "FLOAT"),
    DOUBLE(Double.class, "DOUBLE"),
    DECIMAL(BigDecimal.class, "DECIMAL"),
    TEXT(String.class, "STRING"),
    DATE(LocalDate.class, "DATE"),
    TIMESTAMP(Instant.class, "TIMESTAMP"),
    TEXTS(List.class, "ARRAY<STRING>");

    final Class<?> holder;
    final String sql;

    Base(Class<?> holder, String sql) {
      this.holder = holder;
      this.sql = sql;
    }

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  static ValueType parse(String name) {
    for (Base base : Base.values()) {
      if (base != Base.DECIMAL && base.toString().equals(name)) {
        return new ValueType(base, 0, 0);
      }
    }
    Matcher parts = DECIMAL.matcher(name);
    int precision = parts.matches() ? Integer.parseInt(parts.group(1)) : 0;
    if (precision < 1 || precision > 38 || Integer.parseInt(parts.group(2)) > precision) {
      throw new IllegalArgumentException("no type " + RowErrors.quote(name));
    }
    return new ValueType(Base.DECIMAL, precision, Integer.parseInt(parts.group(2)));
  }

  String sql() {
    return base == Base.DECIMAL ? "DECIMAL(" + precision + "," + scale + ")" : base.sql;
  }

  /** The literal that the text spells. */
  Object read(String text) {
    try {
      return fit(
          switch (base) {
            case BOOLEAN -> List.of(false, true).get(List.of("false", "true").indexOf(text));
            case INT, LONG -> Long.valueOf(text);
            case FLOAT, DOUBLE -> Double.valueOf(text);
            case DECIMAL -> new BigDecimal(text.matches("[-.0-9]{1,80}") ? text : "");
            case TEXT -> TextFunctions.wellFormed(text);
            case DATE -> LocalDate.parse(text);
            case TIMESTAMP -> Instant.parse(text);
            case NULL, TEXTS -> throw new NumberFormatException();
          });
    } catch (NumberFormatException
        | IndexOutOfBoundsException
        | DateTimeException
        | ArithmeticException
        | MlxException e) {
      throw new IllegalArgumentException(RowErrors.quote(text) + " is no " + base, e);
    }
  }

  /**
   * The value in this type's range and precision. Operators work in the widest type of a family.
   *
   * @throws ArithmeticException if it is out of range, or for a decimal an MlxException
   */
  Object fit(Object value) {
    return switch (base) {
      case INT -> (long) Math.toIntExact(((Number) value).longValue());
      case FLOAT -> (double) ((Number) value).floatValue();
      case DECIMAL -> fitDecimal((BigDecimal) value);
      case DATE -> DateFunctions.inRange((LocalDate) value);
      case TIMESTAMP -> DateFunctions.instant(DateFunctions.micros((Instant) value));
      default -> value;
    };
  }

  private BigDecimal fitDecimal(BigDecimal value) {
    // Rounding 1e999999999 or its inverse would take hours.
    long digits = value.signum() == 0 ? 0 : (long) value.precision() - value.scale();
    if (digits <= precision - scale) {
      boolean zero = value.signum() == 0 || digits < -scale;
      BigDecimal rounded = (zero ? BigDecimal.ZERO : value).setScale(scale, RoundingMode.HALF_UP);
      if (rounded.precision() <= precision) {
        return rounded;
      }
    }
    throw RowErrors.invalid(
        value + " cannot be represented as Decimal(" + precision + ", " + scale + ")");
  }
}

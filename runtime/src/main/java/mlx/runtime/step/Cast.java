package mlx.runtime.step;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.temporal.Temporal;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import mlx.runtime.column.CellType;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.column.LongColumn;
import mlx.runtime.column.NumberColumn;
import mlx.runtime.common.Json;
import mlx.runtime.common.Labels;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.runtime.parse.Amount;
import mlx.runtime.parse.Dates;
import mlx.runtime.parse.Markers;
import mlx.runtime.parse.ValueParser;
import org.jspecify.annotations.Nullable;

/**
 * Changes the type of columns.
 *
 * @param decimal the decimal mark, where text is read as an {@link mlx.runtime.parse.Amount}
 * @param unit the currency or percent sign of those amounts, if they had just one
 */
public record Cast(
    List<String> columns,
    ColumnType type,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String decimal,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String unit)
    implements Step {
  /** One column's change of type. */
  public record Conversion(
      String column, ColumnType type, @Nullable String decimal, @Nullable String unit)
      implements ColumnRule {
    @Override
    public Transform bind(List<CellType> types, Binding binding) {
      ColumnType from = types.get(0).kind();
      ColumnType to = type;
      if (!from.isScalar() && to == ColumnType.TEXT) {
        String sql = "cast(" + Field.quote(column) + " as string)";
        return Transform.ofRows(
            CellType.of(to),
            binding.compiler().compile(sql, ExpressionCompiler.WHOLE, reads(), types).function());
      } else if (!from.isScalar() || !(converts(from, to) || converts(to, from))) {
        throw MlxException.badData(
            "column '" + column + "' is " + from + ", which cannot become " + to,
            "Convert it with an expression, in recode --set.");
      }
      if (decimal != null && from == ColumnType.TEXT) {
        char mark = decimal.charAt(0);
        String usual = unit;
        return Transform.ofCells(
            to,
            cell -> requireUnit(usual, cell.toString().strip(), amount(cell.toString(), mark, to)));
      }
      return Transform.ofCells(to, cell -> convert(cell, to));
    }

    /**
     * A number that came typed for scoring has a point, whatever mark the texts of training had.
     */
    private static @Nullable Object amount(String text, char mark, ColumnType to) {
      Object value = ValueParser.amounts(mark).parse(text, to);
      return value != null || Markers.USUAL.isMissing(text.strip(), true)
          ? value
          : convert(text, to);
    }

    /**
     * Refuses another currency, and a percentage that seems to have lost its sign, such as 19.5.
     */
    private static @Nullable Object requireUnit(
        @Nullable String unit, String text, @Nullable Object value) {
      Amount amount = Amount.of(text);
      String own = amount == null ? "" : amount.unit();
      if (unit == null || value == null || own.equals(unit)) {
        return value;
      } else if (own.isEmpty()
          && (!unit.equals(Amount.PERCENT) || Math.abs(NumberColumn.toDouble(value)) <= 1)) {
        return value;
      }
      throw MlxException.badData(
          Words.quote(text) + " is not in " + unit + ", as the values of training were",
          "Write it as they were.");
    }

    /** The pairs that ANSI SQL converts, in either order. */
    private static boolean converts(ColumnType one, ColumnType other) {
      return one == other
          || one == ColumnType.TEXT
          || (one.isNumeric() && other != ColumnType.DATE)
          || (one.isTemporal() && other.isTemporal());
    }

    /** Between a number and a timestamp, the number is seconds since 1970. */
    private static @Nullable Object convert(Object cell, ColumnType to) {
      if (cell instanceof String text) {
        Object value = ValueParser.ISO.parse(text, to);
        if (value == null && !text.isBlank() && !text.equals("NaN")) {
          throw MlxException.badData(
              "'" + Words.shorten(text) + "' is not a valid " + to,
              "Replace it with --map, or use try_cast in --set, which gives a missing value.");
        }
        return value;
      } else if (to == ColumnType.TEXT) {
        return cell instanceof Instant time ? Dates.format(time) : Labels.of(cell);
      } else if (cell instanceof Temporal time && to.isTemporal()) {
        return Dates.as(time, to);
      } else if (cell instanceof Instant time) {
        return to == ColumnType.INTEGER
            ? (Object) time.getEpochSecond()
            : (Object) (LongColumn.encode(time) / 1e6);
      }
      double number = NumberColumn.toDouble(cell);
      return switch (to) {
        case BOOLEAN -> Boolean.valueOf(number != 0);
        case INTEGER -> Long.valueOf(truncate(cell, 1, to));
        case TIMESTAMP -> LongColumn.decode(truncate(cell, 1_000_000, to), to);
        default -> Double.valueOf(number);
      };
    }

    private static long truncate(Object cell, long factor, ColumnType to) {
      try {
        if (cell instanceof Long whole) {
          return Math.multiplyExact(whole, factor);
        }
        BigDecimal exact =
            cell instanceof BigDecimal decimal
                ? decimal.multiply(BigDecimal.valueOf(factor))
                : new BigDecimal(NumberColumn.toDouble(cell) * (double) factor);
        return exact.toBigInteger().longValueExact();
      } catch (ArithmeticException | NumberFormatException e) {
        throw MlxException.badData(
                Labels.of(cell) + " overflows the type " + to,
                "Use try_cast in --set, which gives a missing value.")
            .causedBy(e);
      }
    }

    @Override
    public Optional<String> diagnostic(List<Rule> rules) {
      return Optional.of(
          "a value of "
              + Rule.inputsOf(rules)
              + (unit == null
                  ? " that is not a valid " + type
                  : " that is not an amount in " + unit)
              + ", taken as missing");
    }
  }

  public Cast(List<String> columns, ColumnType type) {
    this(columns, type, null, null);
  }

  public Cast {
    Json.check(type.isScalar(), "a cast to no plain type");
    Json.check(
        decimal == null || (type.isNumeric() && decimal.matches("[.,]")),
        "a cast with no decimal mark");
  }

  @Override
  public List<Conversion> rules() {
    return columns.stream().map(column -> new Conversion(column, type, decimal, unit)).toList();
  }

  @Override
  public Step only(Predicate<Rule> needed) {
    return new Cast(
        rules().stream().filter(needed).map(Conversion::column).toList(), type, decimal, unit);
  }

  @Override
  public List<String> command() {
    return Arguments.recode().add("--cast", Arguments.cols(columns) + "=" + type).words();
  }

  @Override
  public String describe() {
    return "Convert " + Words.list(columns) + " to " + type;
  }
}

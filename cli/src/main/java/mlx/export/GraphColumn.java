package mlx.export;

import ai.onnx.proto.OnnxMl.TensorProto.DataType;
import java.util.List;
import mlx.onnx.Literals;
import mlx.onnx.Tensor;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.LongColumn;
import mlx.runtime.parse.ValueParser;

/**
 * A column in a graph.
 *
 * @param values strings for text, and otherwise doubles with NaN for a missing one: 0 and 1 for
 *     truth values, days since 1970 for dates and microseconds for timestamps. Fractional numbers
 *     that were cast to text stay doubles, which serve as levels but have no characters.
 */
record GraphColumn(ColumnType type, Tensor values, Tensor missing) {
  static final double MICROS_A_SECOND = 1e6;
  static final double SECONDS_A_DAY = 86_400;
  static final double MICROS_A_DAY = MICROS_A_SECOND * SECONDS_A_DAY;

  /** A column of doubles. */
  static GraphColumn of(ColumnType type, Tensor values) {
    return new GraphColumn(type, values, values.isNan());
  }

  /** A column of values that count only where they are not missing. */
  static GraphColumn masked(ColumnType type, Tensor values, Tensor missing) {
    return values.isText()
        ? new GraphColumn(type, values, missing)
        : of(type, missing.choose(Tensor.NAN, values));
  }

  /** The value of a cell, as a column holds it. */
  static double number(Object cell) {
    return cell instanceof Number number ? number.doubleValue() : (double) LongColumn.encode(cell);
  }

  static Tensor constant(Object cell) {
    return cell instanceof String text ? Tensor.of(text) : Tensor.of(number(cell));
  }

  /** The cells of this type that the labels spell, as a vector. */
  static Tensor constants(List<String> labels, ColumnType type) {
    return type == ColumnType.TEXT
        ? Tensor.constant(Literals.texts(labels))
        : Tensor.vector(
            labels.stream()
                .map(label -> ValueParser.ISO.parse(label, type))
                .mapToDouble(cell -> cell == null ? Double.NaN : number(cell))
                .toArray());
  }

  /** The values, which for text must be strings. */
  Tensor cells() {
    return type == ColumnType.TEXT ? labels() : values;
  }

  /** Each value as text. */
  Tensor labels() {
    if (values.isText()) {
      return values;
    } else if (type == ColumnType.BOOLEAN) {
      return values.is(1).choose(Tensor.of("true"), Tensor.of("false"));
    } else if (type != ColumnType.INTEGER) {
      throw new Inexpressible("the spelling of a " + (type.isTemporal() ? type : "fraction"));
    }
    Tensor digits = values.finite().orElse(0).as(DataType.INT64).as(DataType.STRING);
    return values.isWhole().choose(digits, values.as(DataType.STRING));
  }

  /** The column with {@code other} in its gaps. */
  GraphColumn filled(ColumnType result, Tensor other) {
    return new GraphColumn(result, missing.choose(other, cells()), Tensor.FALSE);
  }
}

package mlx.export;

import ai.onnx.proto.OnnxMl.TensorProto.DataType;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import mlx.onnx.Tensor;

/** Arithmetic, mathematics and casts. Every number is a double: a decimal is the nearest one. */
final class NumberOperators {
  /** The powers of ten that a double holds exactly. */
  private static final int EXACT_TENS = 22;

  private NumberOperators() {}

  static void addTo(Map<String, Function<Invocation, SqlValue>> table) {
    for (String form : List.of("", "try_")) {
      table.put(form + "add", a -> fitted(a, a.gives(a.value(0).plus(a.value(1)))));
      table.put(form + "subtract", a -> fitted(a, a.gives(a.value(0).minus(a.value(1)))));
      table.put(form + "multiply", a -> fitted(a, a.gives(a.value(0).times(a.value(1)))));
      table.put(
          form + "divide",
          a -> dividing(a, (x, y) -> isWhole(a.node().type()) ? x.over(y).truncated() : x.over(y)));
      table.put(form + "remainder", a -> remainder(a, Tensor::remainder));
      table.put(form + "cast", NumberOperators::cast);
    }
    table.put("whole_divide", a -> dividing(a, (x, y) -> x.minus(x.remainder(y)).over(y)));
    table.put("positive_remainder", a -> remainder(a, NumberOperators::positiveRemainder));
    Map.of("negate", "Neg", "abs", "Abs", "floor", "Floor", "ceil", "Ceil", "rint", "Round")
        .forEach((name, op) -> table.put(name, a -> fitted(a, a.gives(a.value(0).apply(op)))));
    Map.of("sqrt", "Sqrt", "exp", "Exp", "sin", "Sin", "tanh", "Tanh")
        .forEach((name, op) -> table.put(name, a -> a.gives(a.value(0).apply(op))));
    Map.of(
            "round", RoundingMode.HALF_UP,
            "round_even", RoundingMode.HALF_EVEN,
            "round_floor", RoundingMode.FLOOR,
            "round_ceil", RoundingMode.CEILING)
        .forEach(
            (name, mode) ->
                table.put(
                    name,
                    a ->
                        fitted(
                            a, a.gives(round(a.value(0), Integer.parseInt(a.constant(1)), mode)))));
    table.put(
        "sign", a -> a.gives(a.value(0).isNan().choose(Tensor.NAN, a.value(0).apply("Sign"))));
    Map.of("bit_and", "BitwiseAnd", "bit_or", "BitwiseOr", "bit_xor", "BitwiseXor")
        .forEach((name, op) -> table.put(name, a -> a.gives(bits(a, 0).apply(op, bits(a, 1)))));
    table.put("bit_not", a -> a.gives(Tensor.of(-1).minus(a.value(0))));
    table.put("hypot", a -> a.gives(square(a.value(0)).plus(square(a.value(1))).apply("Sqrt")));
    table.put("cos", a -> a.gives(cosine(a.value(0))));
    table.put("expm1", a -> a.gives(expm1(a.value(0))));
    table.put("degrees", a -> a.gives(a.value(0).times(Math.toDegrees(1))));
    table.put("radians", a -> a.gives(a.value(0).times(Math.toRadians(1))));
    table.put("power", a -> a.gives(power(a.value(0), a.value(1))));
    table.put("ln", a -> logarithm(a, a.value(0).apply("Log")));
    table.put(
        "log2", a -> logarithm(a, log(a.value(0), 2, x -> StrictMath.log(x) / StrictMath.log(2))));
    table.put("log10", a -> logarithm(a, log(a.value(0), 10, StrictMath::log10)));
    table.put("log", a -> logarithm(a, a.value(1).apply("Log").over(a.value(0).apply("Log"))));
    table.put("log1p", a -> a.gives(log1p(a.value(0))).without(Tensor.of(-1).atLeast(a.value(0))));
  }

  private static boolean isWhole(String type) {
    return type.equals("int") || type.equals("long");
  }

  /**
   * The digits of a decimal type, 0 for its precision and 1 for its scale; -1 for any other type.
   */
  private static int digits(String type, int which) {
    return type.startsWith("decimal") ? Integer.parseInt(type.split("[(,)]", -1)[which + 1]) : -1;
  }

  /** The result in the precision of the node's type, and failing beyond its range. */
  static SqlValue fitted(Invocation call, SqlValue result) {
    String type = call.node().type();
    Tensor value = result.value();
    int scale = digits(type, 1);
    Tensor fits = Tensor.TRUE;
    if (type.equals("float")) {
      value = value.as(DataType.FLOAT).asNumber();
    } else if (isWhole(type)) {
      double limit = type.equals("int") ? 0x1p31 : 0x1p63;
      fits = value.atLeast(Tensor.of(-limit)).and(value.below(limit));
    } else if (scale >= 0) {
      value = round(value, scale, RoundingMode.HALF_UP);
      fits = value.abs().below(Math.pow(10, digits(type, 0) - scale));
    }
    return new SqlValue(value, result.absent(), result.failed()).unless(fits.not(), call.lenient());
  }

  /** Spark evaluates the divisor first. Decimals are divided as whole numbers, which is exact. */
  private static SqlValue dividing(Invocation call, BinaryOperator<Tensor> operator) {
    SqlValue divisor = call.argument(1);
    Tensor zero = divisor.value().is(0);
    SqlValue result =
        SqlValue.strict(
            operator.apply(unscaled(call, 0), unscaled(call, 1)),
            List.of(call.lenient() ? divisor.without(zero) : divisor, call.argument(0)));
    return fitted(call, result.unless(zero, call.lenient()));
  }

  private static SqlValue remainder(Invocation call, BinaryOperator<Tensor> operator) {
    return dividing(call, (x, y) -> operator.apply(x, y).over(unit(call)));
  }

  /** What makes both operands whole, if they are decimals. */
  private static double unit(Invocation call) {
    return Math.pow(
        10, Math.max(0, Math.max(digits(call.typeOf(0), 1), digits(call.typeOf(1), 1))));
  }

  private static Tensor unscaled(Invocation call, int i) {
    return unit(call) == 1 ? call.value(i) : call.value(i).times(unit(call)).apply("Round");
  }

  private static Tensor positiveRemainder(Tensor x, Tensor y) {
    Tensor rest = x.remainder(y);
    return rest.below(0).choose(rest.plus(y).remainder(y), rest);
  }

  /**
   * Rounds the decimal that a double is written as. So it is compared with the double nearest to
   * the half-way point: 1.005 rounds up, though 100 times it is below 100.5.
   */
  private static Tensor round(Tensor x, int places, RoundingMode mode) {
    double ten = Math.pow(10, Math.abs(places));
    UnaryOperator<Tensor> back = units -> places < 0 ? units.times(ten) : units.over(ten);
    Tensor scaled = places < 0 ? x.over(ten) : x.times(ten);
    Tensor nearest = scaled.apply("Round");
    Tensor below = scaled.abs().floor();
    Tensor half = back.apply(below.plus(0.5));
    Tensor tieGoesUp = mode == RoundingMode.HALF_UP ? Tensor.TRUE : below.modulo(2).is(1);
    Tensor up = half.below(x.abs()).or(half.is(x.abs()).and(tieGoesUp));
    Tensor units =
        switch (mode) {
          case FLOOR -> nearest.minus(x.below(back.apply(nearest)).asNumber());
          case CEILING -> nearest.plus(back.apply(nearest).below(x).asNumber());
          default -> below.plus(up.asNumber()).times(x.apply("Sign"));
        };
    // A larger number has no such digits to round. A computed one is settled all the same.
    Tensor large = x.isRounded() ? back.apply(nearest) : x;
    return scaled.abs().below(0x1p51).choose(back.apply(units), large);
  }

  /** C gives 1 for 1 to any power, where Java has NaN for one that is not finite. */
  private static Tensor power(Tensor x, Tensor y) {
    return x.abs().is(1).and(y.finite().isNan()).choose(Tensor.NAN, x.apply("Pow", y));
  }

  private static SqlValue logarithm(Invocation call, Tensor value) {
    SqlValue result = call.gives(value);
    for (SqlValue argument : call.arguments()) {
      result = result.without(Tensor.of(0).atLeast(argument.value()));
    }
    return result;
  }

  /** The powers of the base are looked up, so that the floor of log10(1000) is 3. */
  private static Tensor log(Tensor x, int base, DoubleUnaryOperator exact) {
    int most = base == 10 ? EXACT_TENS : Long.SIZE;
    double[] powers =
        IntStream.rangeClosed(-most, most)
            .mapToDouble(n -> n < 0 ? 1 / Math.pow(base, -n) : Math.pow(base, n))
            .toArray();
    Tensor known = x.lookUp(powers, Arrays.stream(powers).map(exact).toArray(), Double.NaN);
    return known.isNan().choose(x.apply("Log").over(Math.log(base)), known);
  }

  /** Near 0, the first terms of the series keep the digits that adding 1 would lose. */
  private static Tensor log1p(Tensor x) {
    return x.abs().below(1e-5).choose(x.minus(square(x).over(2)), x.plus(1).apply("Log"));
  }

  private static Tensor expm1(Tensor x) {
    return x.abs().below(1e-5).choose(x.plus(square(x).over(2)), x.apply("Exp").plus(-1));
  }

  /** ONNX Runtime has only the sine for doubles. */
  private static Tensor cosine(Tensor x) {
    return square(x.over(2).apply("Sin")).times(-2).plus(1);
  }

  private static Tensor square(Tensor x) {
    return x.times(x);
  }

  private static Tensor bits(Invocation call, int i) {
    return call.value(i).as(DataType.INT64);
  }

  private static SqlValue cast(Invocation call) {
    String from = call.typeOf(0);
    String to = call.node().type();
    Tensor x = call.value(0);
    if (from.equals(to)) {
      return call.argument(0);
    } else if (from.equals("text") || to.equals("text")) {
      return TextOperators.cast(call);
    } else if (to.equals("timestamp")) {
      return call.gives(
          x.times(from.equals("date") ? GraphColumn.MICROS_A_DAY : GraphColumn.MICROS_A_SECOND));
    } else if (from.equals("timestamp")) {
      return call.gives(
          x.over(to.equals("date") ? GraphColumn.MICROS_A_DAY : GraphColumn.MICROS_A_SECOND)
              .floor());
    } else if (to.equals("boolean")) {
      return call.gives(x.is(0).not());
    }
    SqlValue result = call.gives(isWhole(to) ? x.truncated() : x);
    return fitted(call, digits(to, 1) < 0 ? result : result.without(x.finite().isNan()));
  }
}

package mlx.runtime.expr;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.LongBinaryOperator;
import java.util.function.LongUnaryOperator;
import java.util.function.UnaryOperator;
import mlx.runtime.expr.Operators.Args;
import mlx.runtime.expr.Operators.Body;
import mlx.runtime.expr.Operators.Code;
import mlx.runtime.expr.Operators.Site;
import mlx.runtime.expr.ValueType.Base;
import org.jspecify.annotations.Nullable;

/** Arithmetic and mathematics. Each function takes Math or StrictMath as Spark's does. */
final class NumberFunctions {
  static final Operators TABLE = new Operators();

  /** One digit more than a decimal holds, so that the result is rounded only once. */
  private static final MathContext DIGITS = new MathContext(39, RoundingMode.DOWN);

  static {
    arithmetic("add", Math::addExact, Double::sum, BigDecimal::add);
    arithmetic("subtract", Math::subtractExact, (x, y) -> x - y, BigDecimal::subtract);
    arithmetic("multiply", Math::multiplyExact, (x, y) -> x * y, BigDecimal::multiply);
    division("divide", "Division", NumberFunctions::quotient, true);
    division("remainder", "Remainder", NumberFunctions::remainder, true);
    division("positive_remainder", "Remainder", NumberFunctions::positiveRemainder, false);
    TABLE.special(
        "whole_divide",
        "(int int|long long) -> long",
        site -> dividing(site, "Division", NumberFunctions::wholeQuotient, false));
    unary("negate", Math::negateExact, x -> -x, BigDecimal::negate);
    unary("abs", x -> x < 0 ? Math.negateExact(x) : x, Math::abs, BigDecimal::abs);
    toWhole("floor", Math::floor, RoundingMode.FLOOR);
    toWhole("ceil", Math::ceil, RoundingMode.CEILING);
    rounding("round", RoundingMode.HALF_UP);
    rounding("round_even", RoundingMode.HALF_EVEN);
    rounding("round_floor", RoundingMode.FLOOR);
    rounding("round_ceil", RoundingMode.CEILING);
    real("sqrt", Math::sqrt);
    real("cbrt", Math::cbrt);
    real("exp", StrictMath::exp);
    real("expm1", StrictMath::expm1);
    real("sign", Math::signum);
    real("rint", Math::rint);
    real("sin", Math::sin);
    real("cos", Math::cos);
    real("tan", Math::tan);
    real("asin", Math::asin);
    real("acos", Math::acos);
    real("atan", Math::atan);
    real("sinh", Math::sinh);
    real("cosh", Math::cosh);
    real("tanh", Math::tanh);
    real("degrees", Math::toDegrees);
    real("radians", Math::toRadians);
    logarithm("ln", 0, StrictMath::log);
    logarithm("log10", 0, StrictMath::log10);
    logarithm("log2", 0, x -> StrictMath.log(x) / StrictMath.log(2));
    logarithm("log1p", -1, StrictMath::log1p);
    String two = "double double -> double";
    TABLE.strict("log", two, a -> logToBase(a.real(0), a.real(1)));
    TABLE.strict("power", two, a -> StrictMath.pow(a.real(0), a.real(1)));
    TABLE.strict("hypot", two, a -> Math.hypot(a.real(0), a.real(1)));
    TABLE.strict("atan2", two, a -> Math.atan2(a.real(0) + 0.0, a.real(1) + 0.0));
    String bits = "(int int -> int|long long -> long)";
    TABLE.strict("bit_and", bits, a -> a.whole(0) & a.whole(1));
    TABLE.strict("bit_or", bits, a -> a.whole(0) | a.whole(1));
    TABLE.strict("bit_xor", bits, a -> a.whole(0) ^ a.whole(1));
    TABLE.strict("bit_not", "(int -> int|long -> long)", a -> ~a.whole(0));
  }

  private NumberFunctions() {}

  private static Body byType(
      ValueType type,
      LongBinaryOperator whole,
      DoubleBinaryOperator real,
      BinaryOperator<BigDecimal> exact) {
    return switch (type.base()) {
      case INT, LONG -> a -> whole.applyAsLong(a.whole(0), a.whole(1));
      case DECIMAL -> a -> exact.apply(a.decimal(0), a.decimal(1));
      default -> a -> real.applyAsDouble(a.real(0), a.real(1));
    };
  }

  private static void arithmetic(
      String name,
      LongBinaryOperator whole,
      DoubleBinaryOperator real,
      BinaryOperator<BigDecimal> exact) {
    TABLE.special(name, "N N -> N", site -> site.strict(byType(site.type(), whole, real, exact)));
    TABLE.special(
        "try_" + name, "N N -> N", site -> site.lenient(byType(site.type(), whole, real, exact)));
  }

  private static void division(
      String name, String noun, Function<ValueType, Body> body, boolean hasTry) {
    TABLE.special(name, "N N -> N", site -> dividing(site, noun, body.apply(site.type()), false));
    if (hasTry) {
      TABLE.special(
          "try_" + name, "N N -> N", site -> dividing(site, noun, body.apply(site.type()), true));
    }
  }

  /** Spark evaluates the divisor first, which decides between a missing value and a failure. */
  private static Code dividing(Site site, String noun, Body body, boolean lenient) {
    Code divisor = site.args().get(1);
    Code unlessZero =
        scope -> divisor.run(scope) instanceof Number y && y.doubleValue() != 0 ? y : null;
    List<Code> reversed = List.of(lenient ? unlessZero : divisor, site.args().get(0));
    return new Site(site.node(), site.type(), reversed)
        .strict(
            a -> {
              if (((Number) a.values[0]).doubleValue() == 0) {
                throw RowErrors.byZero(noun);
              }
              Object result = body.apply(new Args(a.values[1], a.values[0]));
              return lenient ? site.attempt(same -> result, a) : result;
            });
  }

  private static Body quotient(ValueType type) {
    return byType(
        type,
        (x, y) -> x / y,
        (x, y) -> x / y,
        (x, y) -> x.divide(y, type.scale(), RoundingMode.HALF_UP));
  }

  private static Object wholeQuotient(Args a) {
    if (a.whole(0) == Long.MIN_VALUE && a.whole(1) == -1) {
      throw RowErrors.overflow("Overflow in integral divide");
    }
    return a.whole(0) / a.whole(1);
  }

  private static Body remainder(ValueType type) {
    return byType(type, (x, y) -> x % y, (x, y) -> x % y, (x, y) -> x.remainder(y, DIGITS));
  }

  private static Body positiveRemainder(ValueType type) {
    // Spark's sum wraps, or is rounded, in the type of the operands.
    boolean narrow = type.base() == Base.INT || type.base() == Base.FLOAT;
    return byType(
        type,
        (x, y) -> x % y < 0 ? (narrow ? (int) (x % y + y) : x % y + y) % y : x % y,
        (x, y) -> x % y < 0 ? (narrow ? (float) (x % y + y) : x % y + y) % y : x % y,
        (x, y) -> {
          BigDecimal rest = x.remainder(y, DIGITS);
          return rest.signum() < 0 ? rest.add(y).remainder(y, DIGITS) : rest;
        });
  }

  private static void unary(
      String name,
      LongUnaryOperator whole,
      DoubleUnaryOperator real,
      UnaryOperator<BigDecimal> exact) {
    TABLE.special(
        name,
        "N -> N",
        site ->
            site.strict(
                switch (site.type().base()) {
                  case INT, LONG -> a -> whole.applyAsLong(a.whole(0));
                  case DECIMAL -> a -> exact.apply(a.decimal(0));
                  default -> a -> real.applyAsDouble(a.real(0));
                }));
  }

  private static void toWhole(String name, DoubleUnaryOperator real, RoundingMode mode) {
    TABLE.strict(
        name,
        "((long|double) -> long|decimal -> decimal)",
        a -> {
          if (a.values[0] instanceof Double x) {
            if (x >= 0x1p63 || x < -0x1p63) {
              throw RowErrors.overflow("overflow");
            }
            return (long) real.applyAsDouble(x);
          }
          return a.values[0] instanceof BigDecimal x ? x.setScale(0, mode) : a.values[0];
        });
  }

  private static void rounding(String name, RoundingMode mode) {
    TABLE.special(
        name,
        "N int -> N",
        site -> {
          int places = Integer.parseInt(site.constant(1, "-?[0-9]{1,2}"));
          return site.strict(a -> round(a.values[0], places, mode, site.type()));
        });
  }

  private static Object round(Object value, int places, RoundingMode mode, ValueType type) {
    if (value instanceof Long x) {
      return places >= 0 ? x : BigDecimal.valueOf(x).setScale(places, mode).longValueExact();
    } else if (value instanceof Double x && Double.isFinite(x)) {
      BigDecimal rounded = BigDecimal.valueOf(x).setScale(places, mode);
      return type.base() == Base.FLOAT ? rounded.floatValue() : rounded.doubleValue();
    }
    return value instanceof BigDecimal x ? x.setScale(places, mode) : value;
  }

  private static void real(String name, DoubleUnaryOperator function) {
    TABLE.strict(name, "double -> double", a -> function.applyAsDouble(a.real(0)));
  }

  private static void logarithm(String name, double asymptote, DoubleUnaryOperator function) {
    TABLE.strict(
        name,
        "double -> double",
        a -> a.real(0) <= asymptote ? null : function.applyAsDouble(a.real(0)));
  }

  private static @Nullable Double logToBase(double base, double x) {
    return base <= 0 || x <= 0 ? null : StrictMath.log(x) / StrictMath.log(base);
  }
}

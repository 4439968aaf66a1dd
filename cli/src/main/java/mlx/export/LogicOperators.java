package mlx.export;

import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import mlx.onnx.Tensor;

/** Comparisons, logic of three values, choices and missing values. */
final class LogicOperators {
  private LogicOperators() {}

  static void addTo(Map<String, Function<Invocation, SqlValue>> table) {
    table.put("equal", a -> a.gives(equal(a.value(0), a.value(1))));
    table.put("less", a -> a.gives(less(a.value(0), a.value(1))));
    table.put("greater", a -> a.gives(less(a.value(1), a.value(0))));
    table.put("less_or_equal", a -> a.gives(less(a.value(1), a.value(0)).not()));
    table.put("greater_or_equal", a -> a.gives(less(a.value(0), a.value(1)).not()));
    table.put("same", LogicOperators::same);
    table.put("in", LogicOperators::in);
    table.put("greatest", a -> extreme(a, (best, next) -> less(best, next)));
    table.put("least", a -> extreme(a, (best, next) -> less(next, best)));
    table.put("not", a -> a.gives(a.value(0).is(0)));
    table.put("and", a -> connective(a.argument(0), a.argument(1), false));
    table.put("or", a -> connective(a.argument(0), a.argument(1), true));
    table.put("case", LogicOperators::choice);
    table.put("coalesce", LogicOperators::coalesce);
    table.put("is_null", a -> known(a.argument(0).absent()).after(a.argument(0)));
    table.put("is_not_null", a -> known(a.argument(0).absent().not()).after(a.argument(0)));
    table.put("is_nan", a -> known(isNan(a.argument(0))).after(a.argument(0)));
    table.put(
        "if_nan",
        a -> a.argument(1).where(isNan(a.argument(0)), a.argument(0)).after(a.argument(0)));
    table.put(
        "try",
        a ->
            new SqlValue(
                a.value(0), a.argument(0).absent().or(a.argument(0).failed()), Tensor.FALSE));
  }

  private static SqlValue known(Tensor truth) {
    return SqlValue.strict(truth, List.of());
  }

  private static Tensor isNan(SqlValue operand) {
    return operand.value().isNan().and(operand.absent().not());
  }

  /** In Spark's order NaN equals itself, and is the greatest number. */
  private static Tensor equal(Tensor a, Tensor b) {
    return a.isText() ? a.is(b) : a.is(b).or(a.isNan().and(b.isNan()));
  }

  private static Tensor less(Tensor a, Tensor b) {
    if (a.isText()) {
      throw new Inexpressible("the order of texts");
    }
    return a.atLeast(b).or(a.isNan()).not();
  }

  private static SqlValue same(Invocation call) {
    SqlValue a = call.argument(0);
    SqlValue b = call.argument(1);
    return known(a.absent().choose(b.absent(), b.absent().not().and(equal(a.value(), b.value()))))
        .after(a)
        .after(b);
  }

  private static SqlValue in(Invocation call) {
    SqlValue sought = call.argument(0);
    SqlValue found = known(Tensor.FALSE);
    for (SqlValue choice : call.arguments().subList(1, call.arguments().size())) {
      found =
          connective(
              found,
              SqlValue.strict(equal(sought.value(), choice.value()), List.of(sought, choice)),
              true);
    }
    return found.after(sought);
  }

  private static SqlValue extreme(Invocation call, BinaryOperator<Tensor> beaten) {
    SqlValue best = call.argument(0);
    for (SqlValue next : call.arguments().subList(1, call.arguments().size())) {
      Tensor wins =
          best.absent().or(next.absent().not().and(beaten.apply(best.value(), next.value())));
      best = next.where(wins, best).after(best).after(next);
    }
    return best;
  }

  /** The second operand is evaluated only where the first is not decisive. */
  private static SqlValue connective(SqlValue a, SqlValue b, boolean decisive) {
    return a.where(a.is(decisive), b.without(a.absent().and(b.is(decisive).not()))).after(a);
  }

  private static SqlValue choice(Invocation call) {
    SqlValue result = call.argument(call.arguments().size() - 1);
    for (int i = call.arguments().size() - 3; i >= 0; i -= 2) {
      result =
          call.argument(i + 1).where(call.argument(i).is(true), result).after(call.argument(i));
    }
    return result;
  }

  private static SqlValue coalesce(Invocation call) {
    SqlValue result = call.argument(0);
    for (SqlValue next : call.arguments().subList(1, call.arguments().size())) {
      result = next.where(result.absent(), result).after(result);
    }
    return result;
  }
}

package mlx.runtime.expr;

import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import mlx.runtime.common.MlxException;
import mlx.runtime.expr.Operators.Code;
import mlx.runtime.expr.Operators.Site;
import org.jspecify.annotations.Nullable;

/** Comparisons, logic of three values, choices and missing values. */
final class LogicFunctions {
  static final Operators TABLE = new Operators();

  static {
    comparison("equal", order -> order == 0);
    comparison("less", order -> order < 0);
    comparison("less_or_equal", order -> order <= 0);
    comparison("greater", order -> order > 0);
    comparison("greater_or_equal", order -> order >= 0);
    TABLE.special("same", "T T -> boolean", LogicFunctions::same);
    TABLE.special("in", "T (T )*-> boolean", LogicFunctions::in);
    TABLE.special("greatest", "T (T )*-> T", site -> extreme(site, 1));
    TABLE.special("least", "T (T )*-> T", site -> extreme(site, -1));
    TABLE.strict("not", "boolean -> boolean", a -> a.values[0].equals(false));
    TABLE.special("and", "boolean boolean -> boolean", site -> connective(site, false));
    TABLE.special("or", "boolean boolean -> boolean", site -> connective(site, true));
    TABLE.special("case", "boolean T (boolean T )*T -> T", LogicFunctions::choice);
    TABLE.special("coalesce", "T (T )*-> T", LogicFunctions::coalesce);
    test("is_null", "(T|texts)", Objects::isNull);
    test("is_not_null", "(T|texts)", Objects::nonNull);
    test("is_nan", "(float|double)", LogicFunctions::isNan);
    TABLE.special("if_nan", "N N -> N", LogicFunctions::ifNan);
    TABLE.special("try", "T -> T", LogicFunctions::attempt);
  }

  private LogicFunctions() {}

  /** Spark's order: -0.0 equals 0.0, NaN is the greatest number, and text is by code point. */
  private static int compare(Object a, Object b) {
    if (a instanceof Long x) {
      return x.compareTo((Long) b);
    } else if (a instanceof Double x) {
      return Double.compare(x + 0.0, (Double) b + 0.0);
    } else if (a instanceof String x) {
      String y = (String) b;
      for (int i = 0; i < Math.min(x.length(), y.length()); i++) {
        if (x.charAt(i) != y.charAt(i)) {
          return x.codePointAt(i) - y.codePointAt(i);
        }
      }
      return x.length() - y.length();
    } else if (a instanceof BigDecimal x) {
      return x.compareTo((BigDecimal) b);
    } else if (a instanceof LocalDate x) {
      return x.compareTo((LocalDate) b);
    }
    return a instanceof Instant x ? x.compareTo((Instant) b) : ((Boolean) a).compareTo((Boolean) b);
  }

  private static void comparison(String name, IntPredicate holds) {
    TABLE.strict(name, "T T -> boolean", a -> holds.test(compare(a.values[0], a.values[1])));
  }

  private static void test(String name, String type, Predicate<@Nullable Object> holds) {
    TABLE.special(
        name, type + " -> boolean", site -> scope -> holds.test(site.args().get(0).run(scope)));
  }

  private static boolean isNan(@Nullable Object value) {
    return value instanceof Double number && number.isNaN();
  }

  private static Code ifNan(Site site) {
    return scope -> {
      Object value = site.args().get(0).run(scope);
      return isNan(value) ? site.args().get(1).run(scope) : value;
    };
  }

  private static Code same(Site site) {
    return scope -> {
      Object a = site.args().get(0).run(scope);
      Object b = site.args().get(1).run(scope);
      return (a == null || b == null) ? Objects.equals(a, b) : compare(a, b) == 0;
    };
  }

  private static Code in(Site site) {
    List<Code> choices = site.args().subList(1, site.args().size());
    return scope -> {
      Object value = site.args().get(0).run(scope);
      if (value == null) {
        return null;
      }
      boolean unknown = false;
      for (Code choice : choices) {
        Object other = choice.run(scope);
        if (other != null && compare(value, other) == 0) {
          return true;
        }
        unknown |= other == null;
      }
      return unknown ? null : false;
    };
  }

  private static Code extreme(Site site, int sign) {
    return scope -> {
      Object best = null;
      for (Code arg : site.args()) {
        Object value = arg.run(scope);
        if (value != null && (best == null || sign * compare(value, best) > 0)) {
          best = value;
        }
      }
      return best;
    };
  }

  private static Code connective(Site site, Boolean decisive) {
    return scope -> {
      Object a = site.args().get(0).run(scope);
      if (decisive.equals(a)) {
        return a;
      }
      Object b = site.args().get(1).run(scope);
      return a != null || decisive.equals(b) ? b : null;
    };
  }

  private static Code choice(Site site) {
    List<Code> args = site.args();
    return scope -> {
      for (int i = 0; i + 1 < args.size(); i += 2) {
        if (args.get(i).run(scope) instanceof Boolean holds && holds) {
          return args.get(i + 1).run(scope);
        }
      }
      return args.get(args.size() - 1).run(scope);
    };
  }

  private static Code coalesce(Site site) {
    return scope -> {
      for (Code arg : site.args()) {
        Object value = arg.run(scope);
        if (value != null) {
          return value;
        }
      }
      return null;
    };
  }

  private static Code attempt(Site site) {
    return scope -> {
      try {
        return site.args().get(0).run(scope);
      } catch (MlxException e) {
        return null;
      }
    };
  }
}

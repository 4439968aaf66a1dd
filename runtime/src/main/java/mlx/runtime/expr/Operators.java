package mlx.runtime.expr;

import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import mlx.runtime.common.MlxException;
import org.jspecify.annotations.Nullable;

/**
 * A family of operators by name. A signature reads as {@code "text int -> text"}: {@code T} is any
 * one type throughout, {@code N} any one type of number, and {@code (...)*} repeats.
 */
final class Operators {
  /** A compiled node. */
  interface Code {
    @Nullable Object run(Scope scope);
  }

  /** The work on one row. */
  static final class Scope {
    final @Nullable Object[] inputs;
    private long characters;

    Scope(@Nullable Object[] inputs) {
      this.inputs = inputs;
    }

    void charge(Object value) {
      if (value instanceof String text) {
        characters += text.length();
        RowErrors.requireRoom(characters);
      } else if (value instanceof List<?> texts) {
        texts.forEach(this::charge);
      }
    }
  }

  /** What an operator does with arguments of which none is missing. */
  interface Body {
    @Nullable Object apply(Args args);
  }

  /** The values of the arguments, whose types the signature has settled. */
  static final class Args {
    final Object[] values;

    Args(Object... values) {
      this.values = values;
    }

    String text(int i) {
      return (String) values[i];
    }

    long whole(int i) {
      return (Long) values[i];
    }

    double real(int i) {
      return (Double) values[i];
    }

    BigDecimal decimal(int i) {
      return (BigDecimal) values[i];
    }

    LocalDate date(int i) {
      return (LocalDate) values[i];
    }

    Instant instant(int i) {
      return (Instant) values[i];
    }

    List<?> list(int i) {
      return (List<?>) values[i];
    }
  }

  /** A node being compiled, with its arguments' code. */
  record Site(Expr node, ValueType type, List<Code> args) {
    ValueType typeOf(int i) {
      return ValueType.parse(node.arguments().get(i).type());
    }

    /** The spelling of an argument that must be a literal, and must match {@code allowed}. */
    String constant(int i, String allowed) {
      Expr arg = node.arguments().get(i);
      if (!arg.op().equals("literal") || arg.value() == null || !arg.value().matches(allowed)) {
        throw new IllegalArgumentException(node.op() + " cannot take its argument " + (i + 1));
      }
      return arg.value();
    }

    /** Evaluates the arguments in order, and gives a missing value at the first that is missing. */
    Code strict(Body body) {
      Code[] codes = args.toArray(Code[]::new);
      return scope -> {
        Object[] values = new Object[codes.length];
        for (int i = 0; i < codes.length; i++) {
          Object value = codes[i].run(scope);
          if (value == null) {
            return null;
          }
          values[i] = value;
        }
        Object result = apply(body, new Args(values));
        if (result != null) {
          scope.charge(result);
        }
        return result;
      };
    }

    /** The same, with a missing value if the operator itself fails, but not if an argument does. */
    Code lenient(Body body) {
      return strict(values -> attempt(body, values));
    }

    @Nullable Object attempt(Body body, Args values) {
      try {
        return apply(body, values);
      } catch (MlxException e) {
        return null;
      }
    }

    private @Nullable Object apply(Body body, Args values) {
      try {
        Object result = body.apply(values);
        return result == null ? null : type.fit(result);
      } catch (ArithmeticException e) {
        throw RowErrors.overflow("overflow");
      } catch (DateTimeException e) {
        throw RowErrors.invalid(Objects.requireNonNullElse(e.getMessage(), "Invalid date"));
      }
    }
  }

  private record Operator(String signature, Function<Site, Code> compiler) {}

  private final Map<String, Operator> table = new HashMap<>();

  /** Adds an operator that is missing whenever an argument is. */
  void strict(String name, String signature, Body body) {
    special(name, signature, site -> site.strict(body));
  }

  /** Adds one that looks at its node once, or that evaluates its arguments in its own way. */
  void special(String name, String signature, Function<Site, Code> compiler) {
    table.put(name, new Operator(signature, compiler));
  }

  Set<String> names() {
    return table.keySet();
  }

  /** The node's code, or null if its operator is not of this family. */
  @Nullable Code compile(Site site) {
    Operator operator = table.get(site.node().op());
    if (operator == null) {
      return null;
    }
    String found =
        site.node().arguments().stream()
            .map(arg -> ValueType.parse(arg.type()).base() + " ")
            .collect(Collectors.joining("", "", "-> " + site.type().base()));
    String wanted =
        operator
            .signature()
            .replace("(", "(?:")
            .replace("*", "*+")
            .replaceFirst("T", "(?!texts)([a-z]+)")
            .replaceFirst("N", "(int|long|float|double|decimal)")
            .replaceAll("[TN]", "\\\\1");
    if (!Pattern.matches(wanted, found)) {
      throw new IllegalArgumentException(
          site.node().op() + " does not have the types " + RowErrors.quote(found));
    }
    return operator.compiler().apply(site);
  }
}

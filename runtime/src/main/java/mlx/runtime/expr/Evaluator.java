package mlx.runtime.expr;

import java.io.Serializable;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import mlx.runtime.expr.Operators.Code;
import mlx.runtime.expr.Operators.Scope;
import mlx.runtime.expr.Operators.Site;
import mlx.runtime.expr.ValueType.Base;
import org.jspecify.annotations.Nullable;

/**
 * Computes an {@link Expr} on one row at a time, from any number of threads. Inputs and results are
 * cells: a Long, Double, String, Boolean, LocalDate, Instant or null.
 */
public final class Evaluator implements Serializable {
  private static final long serialVersionUID = 1;

  /** Suppliers, so that a cold start loads no more families than it needs. */
  private static final List<Supplier<Operators>> FAMILIES =
      List.of(
          () -> NumberFunctions.TABLE,
          () -> LogicFunctions.TABLE,
          () -> Conversions.TABLE,
          () -> DateFunctions.TABLE,
          () -> TextFunctions.TABLE,
          () -> RegexFunctions.TABLE);

  private final Expr tree;
  private final List<Class<?>> inputs;
  private final transient Code code;

  private Evaluator(Expr tree, List<Class<?>> inputs) {
    this.tree = tree;
    this.inputs = List.copyOf(inputs);
    code = compile(tree, 1, new int[1]);
  }

  /**
   * Checks and compiles a tree from any source, for inputs of these classes.
   *
   * @throws IllegalArgumentException if mlx cannot have written the tree for such inputs
   */
  public static Evaluator of(Expr tree, List<Class<?>> inputs) {
    Evaluator evaluator = new Evaluator(tree, inputs);
    require(evaluator.result() != List.class, "an expression gives a list, which is no cell");
    return evaluator;
  }

  /** The same for a part of a larger expression, which may also give a List of String. */
  public static Evaluator ofPart(Expr tree, List<Class<?>> inputs) {
    return new Evaluator(tree, inputs);
  }

  /** Whether this node's operator takes such arguments. Their own arguments are not examined. */
  public static boolean accepts(Expr call) {
    try {
      link(call, call.arguments().stream().<Code>map(arg -> scope -> null).toList());
      return true;
    } catch (IllegalArgumentException e) {
      return false;
    }
  }

  /** The names of all the operators. */
  public static Set<String> operators() {
    Set<String> names = new TreeSet<>();
    FAMILIES.forEach(family -> names.addAll(family.get().names()));
    return names;
  }

  /** The class of the results. */
  public Class<?> result() {
    Base base = ValueType.parse(tree.type()).base();
    return base == Base.DECIMAL ? Double.class : base.holder;
  }

  /**
   * The result for one row; null if it is missing or NaN.
   *
   * @throws mlx.runtime.common.MlxException if the expression fails on this row
   */
  public @Nullable Object evaluate(@Nullable Object[] inputs) {
    Object value = code.run(new Scope(inputs));
    if (value instanceof BigDecimal exact) {
      return exact.doubleValue();
    }
    return value instanceof Double number && number.isNaN() ? null : value;
  }

  private Code compile(Expr node, int depth, int[] nodes) {
    require(depth <= Expr.DEEPEST, "an expression is nested too deeply");
    require(++nodes[0] <= Expr.MOST_NODES, "an expression has too many parts");
    require(
        node != null && node.op() != null && node.type() != null,
        "a part of an expression is missing");
    ValueType type = ValueType.parse(node.type());
    if (node.op().equals("literal") || node.op().equals("input")) {
      require(node.arguments().isEmpty(), "a literal or an input has arguments");
      if (node.op().equals("input")) {
        return input(Objects.requireNonNullElse(node.value(), ""), type);
      }
      Object value = node.value() == null ? null : type.read(node.value());
      return scope -> value;
    }
    require(node.value() == null, "an operator has a value");
    List<Code> args = new ArrayList<>();
    for (Expr arg : node.arguments()) {
      args.add(compile(arg, depth + 1, nodes));
    }
    return link(node, args);
  }

  private Code input(String spelt, ValueType type) {
    int position = spelt.matches("[0-9]{1,9}") ? Integer.parseInt(spelt) : inputs.size();
    require(position < inputs.size(), "no input " + RowErrors.quote(spelt));
    Base base = type.base();
    require(
        base.holder == inputs.get(position)
            && !Set.of(Base.NULL, Base.INT, Base.FLOAT, Base.DECIMAL, Base.TEXTS).contains(base),
        "input " + position + " is not of type " + base);
    Site site = new Site(tree, type, List.of(scope -> scope.inputs[position]));
    return switch (base) {
      // Java's dates reach further than Spark's, and its instants are finer.
      case DATE, TIMESTAMP -> site.strict(args -> args.values[0]);
      case TEXT ->
          scope ->
              scope.inputs[position] instanceof String text ? TextFunctions.wellFormed(text) : null;
      default -> site.args().get(0);
    };
  }

  private static Code link(Expr call, List<Code> args) {
    Site site = new Site(call, ValueType.parse(call.type()), args);
    for (Supplier<Operators> family : FAMILIES) {
      Code code = family.get().compile(site);
      if (code != null) {
        return code;
      }
    }
    throw new IllegalArgumentException("no operator " + RowErrors.quote(call.op()));
  }

  private static void require(boolean sound, String otherwise) {
    if (!sound) {
      throw new IllegalArgumentException(otherwise);
    }
  }

  private Object readResolve() {
    return new Evaluator(tree, inputs);
  }
}

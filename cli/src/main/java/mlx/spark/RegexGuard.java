package mlx.spark;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import mlx.runtime.common.MlxException;
import mlx.runtime.expr.Evaluator;
import mlx.runtime.expr.Expr;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.MultiLikeBase;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenFallback;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.apache.spark.sql.catalyst.util.GenericArrayData;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;
import scala.collection.immutable.IndexedSeq;
import scala.collection.immutable.Seq;
import scala.jdk.javaapi.CollectionConverters;

/** Gives an expression that stays in Catalyst the runtime's bounded pattern functions. */
public final class RegexGuard {
  /** These take no pattern, but can make a text of any length from a short one. */
  private static final Set<String> GROWING = Set.of("repeat", "pad_left", "pad_right", "replace");

  private RegexGuard() {}

  /** An equal expression, for {@code eval} only, that fails where a cell needs too much work. */
  public static Expression bound(Expression lowered) {
    if (lowered instanceof MultiLikeBase many) {
      return bound(ExpressionTrees.separately(many));
    }
    Expression node = lowered.mapChildren(RegexGuard::bound);
    String op = Objects.requireNonNullElse(ExpressionTrees.operator(node), "");
    boolean pattern = op.equals("like") || op.startsWith("regex_");
    if (!pattern && !GROWING.contains(op)) {
      return node;
    }
    List<Expression> args = ExpressionTrees.arguments(node);
    if (args.stream().allMatch(arg -> arg.dataType().simpleString().matches("string|int"))) {
      return new Bounded(op, node.dataType(), ExpressionTrees.typeOf(node), args);
    } else if (pattern) {
      throw MlxException.usage(
          "a pattern cannot be matched under a collation", "Use lower(x), or (?i) in the pattern.");
    }
    return node;
  }

  /** A call of one of the runtime's operators on text and ints. */
  private static final class Bounded extends Expression
      implements CodegenFallback, java.io.Serializable {
    private final String op;
    private final DataType type;
    private final String result;
    private final List<Expression> args;
    private final Evaluator evaluator;

    Bounded(String op, DataType type, String result, List<Expression> args) {
      this.op = op;
      this.type = type;
      this.result = result;
      this.args = List.copyOf(args);
      List<Expr> inputs = new ArrayList<>();
      List<Class<?>> classes = new ArrayList<>();
      for (Expression arg : args) {
        boolean text = arg.dataType() instanceof StringType;
        Expr input = Expr.input(inputs.size(), text ? "text" : "long");
        if (arg instanceof Literal constant) {
          inputs.add(ExpressionTrees.literal(constant));
        } else {
          inputs.add(text ? input : Expr.call("cast", "int", List.of(input)));
        }
        classes.add(text ? String.class : Long.class);
      }
      evaluator = Evaluator.ofPart(Expr.call(op, result, inputs), classes);
    }

    @Override
    public @Nullable Object eval(InternalRow row) {
      Object[] cells = new Object[args.size()];
      for (int i = 0; i < cells.length; i++) {
        Object value = args.get(i).eval(row);
        if (value == null) {
          return null;
        }
        cells[i] = value instanceof Integer whole ? (Object) whole.longValue() : value.toString();
      }
      Object value = evaluator.evaluate(cells);
      if (value instanceof List<?> texts) {
        return new GenericArrayData(
            texts.stream().map(text -> UTF8String.fromString((String) text)).toArray());
      } else if (value instanceof Long whole) {
        return whole.intValue();
      }
      return value instanceof String text ? UTF8String.fromString(text) : value;
    }

    @Override
    public ExprCode doGenCode(CodegenContext context, ExprCode code) {
      return CodegenFallback.super.doGenCode(context, code);
    }

    @Override
    public DataType dataType() {
      return type;
    }

    @Override
    public boolean nullable() {
      return true;
    }

    @Override
    public Seq<Expression> children() {
      return CollectionConverters.asScala(args).toList();
    }

    @Override
    public Expression withNewChildrenInternal(IndexedSeq<Expression> children) {
      return new Bounded(op, type, result, CollectionConverters.asJava(children));
    }

    @Override
    public int productArity() {
      return 2;
    }

    @Override
    public Object productElement(int index) {
      return index == 0 ? op : children();
    }

    @Override
    public boolean canEqual(Object other) {
      return other instanceof Bounded;
    }
  }
}

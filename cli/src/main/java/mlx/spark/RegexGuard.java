package mlx.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import mlx.runtime.common.BoundedPattern;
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
import org.apache.spark.sql.catalyst.expressions.objects.Invoke;
import org.apache.spark.sql.catalyst.expressions.url.ParseUrlEvaluator;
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
    if (node instanceof Invoke call
        && call.arguments().size() == 3
        && call.targetObject() instanceof Literal target
        && target.value() instanceof ParseUrlEvaluator parser) {
      List<Expression> args = CollectionConverters.asJava(call.arguments());
      return new Bounded("parse_url", node.dataType(), args, cells -> queryValue(parser, cells));
    }
    String op = Objects.requireNonNullElse(ExpressionTrees.operator(node), "");
    boolean pattern = op.equals("like") || op.startsWith("regex_");
    if (!pattern && !GROWING.contains(op)) {
      return node;
    }
    List<Expression> args = ExpressionTrees.arguments(node);
    if (args.stream().allMatch(arg -> arg.dataType().simpleString().matches("string|int"))) {
      return new Bounded(op, node.dataType(), args, evaluator(op, node, args)::evaluate);
    } else if (pattern) {
      throw MlxException.usage(
          "a pattern cannot be matched under a collation", "Use lower(x), or (?i) in the pattern.");
    }
    return node;
  }

  private static Evaluator evaluator(String op, Expression node, List<Expression> args) {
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
    return Evaluator.ofPart(Expr.call(op, ExpressionTrees.typeOf(node), inputs), classes);
  }

  /** Spark takes the key of parse_url(url, 'QUERY', key) as a pattern. */
  private static @Nullable String queryValue(ParseUrlEvaluator parser, Object[] cells) {
    UTF8String url = UTF8String.fromString((String) cells[0]);
    Object query =
        cells[1].equals("QUERY") ? parser.evaluate(url, UTF8String.fromString("QUERY")) : null;
    if (query == null) {
      return null;
    }
    return new BoundedPattern(Pattern.compile("(&|^)" + cells[2] + "=([^&]*)"))
        .apply(query.toString(), match -> match.find() ? match.group(2) : null);
  }

  private interface Work extends Serializable {
    @Nullable Object apply(Object[] cells);
  }

  /** A function of texts and ints, which is missing if any of them is. */
  private static final class Bounded extends Expression implements CodegenFallback, Serializable {
    private final String op;
    private final DataType type;
    private final List<Expression> args;
    private final Work work;

    Bounded(String op, DataType type, List<Expression> args, Work work) {
      this.op = op;
      this.type = type;
      this.args = List.copyOf(args);
      this.work = work;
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
      Object value = work.apply(cells);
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
      return new Bounded(op, type, CollectionConverters.asJava(children), work);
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

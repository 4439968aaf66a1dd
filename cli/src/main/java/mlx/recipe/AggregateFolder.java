package mlx.recipe;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import mlx.runtime.column.ColumnType;
import mlx.runtime.common.MlxException;
import mlx.runtime.recipe.Slot;
import mlx.spark.SqlExpression;
import mlx.stats.Moments;
import mlx.stats.Quantiles;
import mlx.table.Columns;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.analysis.UnresolvedFunction;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.If;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;
import scala.jdk.javaapi.CollectionConverters;

/** Replaces the aggregates in expressions with the values that they have in the rows at hand. */
public final class AggregateFolder {
  /** An aggregate of a column; {@code share} is that of a quantile. */
  private record Call(Aggregate aggregate, Slot argument, boolean distinct, double share) {}

  private final RecipeBuilder draft;

  /** By the text of each call, so that one that is repeated is computed once. */
  private final Map<String, Call> calls = new LinkedHashMap<>();

  private final Map<Call, String> constants = new HashMap<>();

  private AggregateFolder(RecipeBuilder draft) {
    this.draft = draft;
  }

  /** The expressions as scalars. All their aggregates of one kind share a pass. */
  public static List<SqlExpression> freeze(RecipeBuilder draft, List<SqlExpression> expressions) {
    AggregateFolder freezer = new AggregateFolder(draft);
    for (SqlExpression sql : expressions) {
      for (UnresolvedFunction call : aggregatesIn(sql.tree())) {
        freezer.calls.computeIfAbsent(
            SqlExpression.source(call, sql.text()), text -> freezer.prepare(sql, call));
      }
    }
    freezer.compute();
    return expressions.stream().map(freezer::substitute).toList();
  }

  public static SqlExpression freeze(RecipeBuilder draft, SqlExpression expression) {
    return freeze(draft, List.of(expression)).get(0);
  }

  private static List<UnresolvedFunction> aggregatesIn(Expression node) {
    return node instanceof UnresolvedFunction call && Aggregate.calledBy(call).isPresent()
        ? List.of(call)
        : SqlExpression.children(node).stream()
            .flatMap(child -> aggregatesIn(child).stream())
            .toList();
  }

  private Call prepare(SqlExpression sql, UnresolvedFunction call) {
    Aggregate aggregate = Aggregate.calledBy(call).orElseThrow();
    List<Expression> arguments = CollectionConverters.asJava(call.arguments());
    String text = SqlExpression.source(call, sql.text());
    double share = aggregate == Aggregate.PERCENTILE ? shareIn(arguments) : 0.5;
    if (arguments.size() != (aggregate == Aggregate.PERCENTILE ? 2 : 1)
        || !(share >= 0 && share <= 1)
        || call.orderingWithinGroup().nonEmpty()
        || (call.isDistinct() && aggregate != Aggregate.COUNT)) {
      throw MlxException.usage(
          SqlExpression.place(sql.text()) + ": cannot compute " + text,
          "An aggregate takes one argument, but for percentile(x, 0.9); only count takes DISTINCT.");
    }
    Expression argument =
        call.filter().isEmpty()
            ? arguments.get(0)
            : new If(call.filter().get(), arguments.get(0), new Literal(null, DataTypes.NullType));
    Slot slot = draft.evaluate(sql.part(argument));
    String name = SqlExpression.source(arguments.get(0), sql.text());
    if (aggregate.needsNumbers()) {
      Values.requireNumeric(name, slot.kind());
    } else if (aggregate != Aggregate.COUNT) {
      Values.requireScalar(name, slot.kind());
    }
    return new Call(aggregate, slot, call.isDistinct(), share);
  }

  private static double shareIn(List<Expression> arguments) {
    if (arguments.size() == 2 && arguments.get(1) instanceof Literal literal) {
      ColumnType kind = ColumnType.of(literal.dataType());
      return kind.isNumeric()
          ? Values.toDouble(Values.standard(literal.value(), kind))
          : Double.NaN;
    }
    return Double.NaN;
  }

  private void compute() {
    List<Call> moments = new ArrayList<>();
    List<Call> quantiles = new ArrayList<>();
    List<Call> modes = new ArrayList<>();
    for (Call call : calls.values()) {
      if (call.distinct) {
        Dataset<Row> values = draft.frame().select(Map.of("value", call.argument));
        settle(call, values.where(Columns.col("value").isNotNull()).distinct().count());
      } else {
        switch (call.aggregate) {
          case MEDIAN, PERCENTILE -> quantiles.add(call);
          case MODE -> modes.add(call);
          default -> moments.add(call);
        }
      }
    }
    List<Slot> summed = arguments(moments);
    List<Moments> sums = Moments.of(draft.frame(), summed);
    for (Call call : moments) {
      settle(
          call, call.aggregate.of(sums.get(summed.indexOf(call.argument)), call.argument.kind()));
    }
    List<Slot> ranked = arguments(quantiles);
    double[] shares = quantiles.stream().mapToDouble(Call::share).distinct().sorted().toArray();
    double[][] cuts = Quantiles.quantiles(draft.frame(), ranked, shares);
    for (Call call : quantiles) {
      double[] own = cuts[ranked.indexOf(call.argument)];
      settle(call, Values.number(own[Arrays.binarySearch(shares, call.share)]));
    }
    List<Slot> counted = arguments(modes);
    @Nullable Object[] commonest = Quantiles.modes(draft.frame(), counted);
    modes.forEach(call -> settle(call, commonest[counted.indexOf(call.argument)]));
  }

  private static List<Slot> arguments(List<Call> calls) {
    return calls.stream().map(Call::argument).distinct().toList();
  }

  private void settle(Call call, @Nullable Object value) {
    String sql =
        new Literal(value, call.aggregate.resultFor(call.argument.kind()).sparkType()).sql();
    constants.put(call, sql.startsWith("-") ? "(" + sql + ")" : sql);
  }

  private SqlExpression substitute(SqlExpression sql) {
    String text = sql.text();
    List<UnresolvedFunction> found = new ArrayList<>(aggregatesIn(sql.tree()));
    if (found.isEmpty()) {
      return sql;
    }
    found.sort(Comparator.comparingInt(call -> SqlExpression.start(call, text)));
    StringBuilder frozen = new StringBuilder();
    int copied = 0;
    for (UnresolvedFunction call : found) {
      // The parser repeats the operand of CASE x WHEN in every branch.
      if (SqlExpression.start(call, text) >= copied) {
        String source = SqlExpression.source(call, text);
        String constant = Objects.requireNonNull(constants.get(calls.get(source)));
        if (constant.startsWith("CAST(NULL")) {
          draft.notes().warn(source + " has no value in these rows, and is taken as missing");
        }
        frozen.append(text, copied, SqlExpression.start(call, text)).append(constant);
        copied = SqlExpression.end(call, text);
        frozen.append(copied < text.length() && Character.isLetter(text.charAt(copied)) ? " " : "");
      }
    }
    return SqlExpression.scalar(frozen.append(text, copied, text.length()).toString());
  }
}

package mlx.spark;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import mlx.recipe.Faults;
import mlx.recipe.Values;
import mlx.runtime.column.ColumnType;
import mlx.runtime.common.MlxException;
import mlx.runtime.step.Cast;
import mlx.runtime.step.Transform;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.CommonExpressionDef;
import org.apache.spark.sql.catalyst.expressions.CommonExpressionRef;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.RuntimeReplaceable;
import org.apache.spark.sql.catalyst.expressions.Unevaluable;
import org.apache.spark.sql.catalyst.expressions.With;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.classic.ExpressionUtils;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;
import scala.jdk.javaapi.CollectionConverters;

/** Turns checked expressions into computations, with Spark's own types and functions. */
public final class CatalystCompiler {
  /** {@code nullif} repeats its argument, so nesting it doubles the work at every level. */
  private static final int MOST_NODES = 200_000;

  private final SparkSession spark;

  /** The columns of a {@code --set-each} mostly share one shape, which is analysed once. */
  private final Map<Expression, Expression> analysed = new HashMap<>();

  public CatalystCompiler(SparkSession spark) {
    this.spark = spark;
  }

  /** The expression as a function of the columns that it reads, which have these types. */
  public Transform compile(SqlExpression sql, List<String> reads, List<DataType> types) {
    Expression bound =
        sql.resolve(
            reads,
            SqlExpression.place(sql.text()),
            name -> new BoundReference(reads.indexOf(name), types.get(reads.indexOf(name)), true));
    Expression ready = analysed.computeIfAbsent(bound, tree -> analyse(tree, sql, reads));
    DataType type = ready.dataType();
    ColumnType kind = ColumnType.of(type);
    if (type.simpleString().matches("(interval|time\\b).*")) {
      throw MlxException.badData(
          SqlExpression.place(sql.text())
              + " gives "
              + type.simpleString()
              + ", which no column can hold",
          "Use datediff(a, b) for days, or unix_seconds(a) - unix_seconds(b).");
    }
    return Transform.ofRow(
        Values.standard(type), in -> Values.standard(ready.eval(new GenericInternalRow(in)), kind));
  }

  /** The same for an expression that must be true or false. */
  public Transform condition(SqlExpression sql, List<String> reads, List<DataType> types) {
    Transform test = compile(sql, reads, types);
    requireCondition(sql, test.types().get(0));
    return test;
  }

  public static void requireCondition(SqlExpression sql, DataType type) {
    ColumnType kind = ColumnType.of(type);
    if (kind != ColumnType.BOOLEAN) {
      throw MlxException.usage(
          SqlExpression.place(sql.text()) + " gives " + kind + ", not true or false",
          "Write a condition, such as 'x > 0'.");
    }
  }

  private Expression analyse(Expression bound, SqlExpression sql, List<String> reads) {
    Expression resolved;
    try {
      Dataset<Row> probe = spark.emptyDataFrame().select(ExpressionUtils.column(bound).as("value"));
      Project plan = (Project) probe.queryExecution().analyzed();
      resolved = SqlExpression.children((Expression) plan.projectList().head()).get(0);
    } catch (Exception e) {
      String reason = Faults.reason(e);
      for (int i = 0; i < reads.size(); i++) {
        reason =
            reason.replaceAll("input\\[" + i + ", [^]]*]", Matcher.quoteReplacement(reads.get(i)));
      }
      throw MlxException.badData(
              SqlExpression.place(sql.text()) + ": " + reason,
              "Check the arguments, and the columns' types with mlx inspect.")
          .causedBy(e);
    }
    Expression ready = new Lowering(sql).lower(resolved);
    // A literal such as 0.5 is a decimal, so floor(n * 0.5) is one too, though plainly an integer.
    return ready.dataType() instanceof DecimalType decimal && decimal.scale() == 0
        ? Cast.bySpark(ready, DataTypes.LongType)
        : ready;
  }

  /** Does what Spark's optimiser must before an expression can run, and nothing else. */
  private static final class Lowering {
    private final SqlExpression sql;
    private final Map<Long, Expression> shared = new HashMap<>();
    private int nodes;

    Lowering(SqlExpression sql) {
      this.sql = sql;
    }

    Expression lower(Expression node) {
      if (++nodes > MOST_NODES) {
        throw AllowList.refused(sql.text(), "so much nesting");
      }
      if (node instanceof RuntimeReplaceable alias) {
        return lower(alias.replacement());
      } else if (node instanceof With with) {
        for (CommonExpressionDef part : CollectionConverters.asJava(with.defs())) {
          shared.put(part.id().id(), part.child());
        }
        return lower(with.child());
      } else if (node instanceof CommonExpressionRef reference) {
        return lower(Objects.requireNonNull(shared.get(reference.id().id())));
      } else if (node instanceof Unevaluable || !node.deterministic()) {
        throw AllowList.refused(sql.text(), node.prettyName());
      }
      return fold(node.mapChildren(this::lower));
    }

    private static Expression fold(Expression node) {
      if (node instanceof Literal || !node.foldable()) {
        return node;
      }
      try {
        return new Literal(node.eval(InternalRow.empty()), node.dataType());
      } catch (Exception failsInEveryRow) {
        // It may lie in a branch that no row takes.
        return node;
      }
    }
  }
}

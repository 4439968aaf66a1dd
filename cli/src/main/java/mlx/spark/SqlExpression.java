package mlx.spark;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import mlx.runtime.column.Field;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import org.apache.spark.sql.catalyst.analysis.UnresolvedAttribute;
import org.apache.spark.sql.catalyst.analysis.UnresolvedExtractValue;
import org.apache.spark.sql.catalyst.analysis.UnresolvedFunction;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.parser.CatalystSqlParser$;
import org.apache.spark.sql.catalyst.trees.Origin;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;
import scala.jdk.javaapi.CollectionConverters;

/** An expression that has been parsed, and has passed the {@link AllowList}. */
public final class SqlExpression {
  private static final int LONGEST = 1_000_000;
  private static final int DEEPEST = 400;

  private final String text;
  private final Expression tree;

  private SqlExpression(String text, Expression tree) {
    this.text = text;
    this.tree = tree;
  }

  /** An expression of one row. */
  public static SqlExpression scalar(String text) {
    return parse(text, false);
  }

  /** An expression that may hold aggregates, which must be frozen before it can run. */
  public static SqlExpression withAggregates(String text) {
    return parse(text, true);
  }

  private static SqlExpression parse(String text, boolean aggregates) {
    Expression tree;
    try {
      // This parser, unlike the session's, never substitutes ${system:NAME}.
      tree = text.length() > LONGEST ? null : CatalystSqlParser$.MODULE$.parseExpression(text);
    } catch (StackOverflowError e) {
      tree = null;
    } catch (Exception e) {
      throw MlxException.usage(
              place(text) + ": " + SparkErrors.reason(e),
              "Write a Spark SQL expression, with 'text' in quotes and `odd names` in backticks.")
          .causedBy(e);
    }
    if (tree == null || isDeeperThan(tree, DEEPEST)) {
      throw MlxException.usage(
          place(text) + ": too long or too deeply nested", "Break it into several steps.");
    }
    AllowList.check(tree, text, aggregates);
    return new SqlExpression(text, tree);
  }

  private static boolean isDeeperThan(Expression node, int depth) {
    for (Expression child : children(node)) {
      if (depth == 0 || isDeeperThan(child, depth - 1)) {
        return true;
      }
    }
    return false;
  }

  public String text() {
    return text;
  }

  Expression tree() {
    return tree;
  }

  /** Whether it is only the name of a column. */
  public boolean isColumn() {
    return tree instanceof UnresolvedAttribute name && name.nameParts().size() == 1;
  }

  /** The text of the expression that this was frozen from, or null if freezing changed nothing. */
  public @Nullable String frozenFrom(SqlExpression written) {
    return text.equals(written.text) ? null : written.text;
  }

  /** A part of this expression, which keeps the whole one's text for messages. */
  public SqlExpression part(Expression node) {
    return new SqlExpression(text, node);
  }

  /** The operands of the outermost ANDs, or else the whole. */
  public List<SqlExpression> conjuncts() {
    return tree instanceof And
        ? children(tree).stream().flatMap(side -> part(side).conjuncts().stream()).toList()
        : List.of(this);
  }

  /** The columns that it reads, spelt as the table at {@code place} spells them. */
  public List<String> reads(Collection<String> columns, String place) {
    List<String> reads = new ArrayList<>();
    resolve(
        columns,
        place,
        name -> {
          reads.add(name);
          return Literal.TrueLiteral();
        });
    return reads.stream().distinct().toList();
  }

  /** The tree with each column replaced by what {@code reference} gives for its exact name. */
  public Expression resolve(
      Collection<String> columns, String place, Function<String, Expression> reference) {
    return rewrite(
        tree,
        node ->
            node instanceof UnresolvedAttribute attribute
                ? column(
                    CollectionConverters.asJava(attribute.nameParts()), columns, place, reference)
                : node);
  }

  /** {@code a.b} is the column of that name if there is one, and else field b of column a. */
  private Expression column(
      List<String> parts,
      Collection<String> columns,
      String place,
      Function<String, Expression> reference) {
    for (int used = parts.size(); used > 0; used--) {
      Optional<String> name = find(String.join(".", parts.subList(0, used)), columns);
      if (name.isPresent()) {
        Expression value = reference.apply(name.get());
        for (String field : parts.subList(used, parts.size())) {
          value = new UnresolvedExtractValue(value, Literal.create(field, DataTypes.StringType));
        }
        return value;
      }
    }
    String name = String.join(".", parts);
    if (name.matches("(?i)current_(date|time|timestamp|user)|session_user")) {
      throw AllowList.refused(text, "a value taken from the clock or the session");
    }
    throw Field.missing(name, List.copyOf(columns), place);
  }

  private static Optional<String> find(String name, Collection<String> columns) {
    return columns.contains(name)
        ? Optional.of(name)
        : columns.stream().filter(name::equalsIgnoreCase).findFirst();
  }

  /** Applies {@code change} to every node, children first. */
  static Expression rewrite(Expression node, UnaryOperator<Expression> change) {
    return change.apply(node.mapChildren(child -> rewrite(child, change)));
  }

  public static List<Expression> children(Expression node) {
    return CollectionConverters.asJava(node.children());
  }

  public static String name(UnresolvedFunction call) {
    return call.nameParts().mkString(".").toLowerCase(Locale.ROOT);
  }

  /** Where a node starts in {@code sql}. The parser counts code points. */
  public static int start(Expression node, String sql) {
    Origin origin = node.origin();
    return sql.offsetByCodePoints(0, origin.startIndex().<Integer>getOrElse(() -> 0));
  }

  /** Where a node ends in {@code sql}, exclusively. */
  public static int end(Expression node, String sql) {
    Origin origin = node.origin();
    return origin.stopIndex().isEmpty()
        ? sql.length()
        : sql.offsetByCodePoints(0, (Integer) origin.stopIndex().get() + 1);
  }

  public static String source(Expression node, String sql) {
    return sql.substring(start(node, sql), end(node, sql));
  }

  /** What to call an expression in a message. */
  public static String place(String sql) {
    return "expression '" + Words.shorten(sql) + "'";
  }
}

package mlx.recipe;

import java.util.Arrays;
import java.util.Optional;
import mlx.runtime.column.ColumnType;
import mlx.spark.SqlExpression;
import mlx.stats.Moments;
import org.apache.spark.sql.catalyst.analysis.UnresolvedFunction;
import org.jspecify.annotations.Nullable;

/**
 * The aggregates that an expression may hold. Each is exact, and independent of the rows' order.
 */
public enum Aggregate {
  COUNT("count"),
  COUNT_IF("count_if"),
  SUM("sum"),
  MEAN("avg", "mean"),
  MIN("min"),
  MAX("max"),
  VARIANCE("variance", "var_samp"),
  POPULATION_VARIANCE("var_pop"),
  DEVIATION("stddev", "stddev_samp", "std"),
  POPULATION_DEVIATION("stddev_pop"),
  MEDIAN("median"),
  PERCENTILE("percentile", "percentile_approx", "approx_percentile"),
  MODE("mode");

  private final String names;

  Aggregate(String... names) {
    this.names = String.join(" ", names);
  }

  public static Optional<Aggregate> calledBy(UnresolvedFunction call) {
    String name = SqlExpression.name(call);
    return Arrays.stream(values())
        .filter(aggregate -> Arrays.asList(aggregate.names.split(" ")).contains(name))
        .findFirst();
  }

  boolean needsNumbers() {
    return this != COUNT && this != MIN && this != MAX && this != MODE;
  }

  ColumnType resultFor(ColumnType argument) {
    return switch (this) {
      case COUNT, COUNT_IF -> ColumnType.INTEGER;
      case MIN, MAX, MODE -> argument;
      case SUM -> argument == ColumnType.NUMBER ? ColumnType.NUMBER : ColumnType.INTEGER;
      default -> ColumnType.NUMBER;
    };
  }

  /** The value of an aggregate that needs no ranking; null if it is undefined. */
  @Nullable Object of(Moments moments, ColumnType argument) {
    return switch (this) {
      case COUNT -> Long.valueOf(moments.count());
      case COUNT_IF -> Long.valueOf((long) moments.sum());
      case SUM -> moments.count() == 0 ? null : Values.standard(moments.sum(), resultFor(argument));
      case MEAN -> Values.number(moments.mean());
      case MIN -> moments.least();
      case MAX -> moments.greatest();
      case VARIANCE -> Values.number(moments.variance(1));
      case POPULATION_VARIANCE -> Values.number(moments.variance(0));
      case DEVIATION -> Values.number(Math.sqrt(moments.variance(1)));
      case POPULATION_DEVIATION -> Values.number(Math.sqrt(moments.variance(0)));
      case MEDIAN, PERCENTILE, MODE -> throw new IllegalStateException(this + " is not a moment");
    };
  }
}

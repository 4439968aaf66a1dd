package mlx.assess;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import mlx.engine.Engine;
import mlx.engine.Partitions;
import mlx.metric.Measure;
import mlx.metric.OperatingPoint;
import mlx.metric.PointTable;
import mlx.recipe.Expressions;
import mlx.runtime.column.Batch;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.common.MlxException;
import mlx.spark.SparkTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * Which operating points to keep, and which of them is best.
 *
 * @param where a condition on the columns of {@link PointTable}
 * @param best the name of one of them, or an expression over them to make large, such as a profit
 */
public record ThresholdRule(@Nullable String where, @Nullable String best) {
  /** The name under which results give the value of {@code best}. */
  public static final String VALUE = "value";

  private static final Pattern NAME = Pattern.compile("\\s*[A-Za-z_]\\w*\\s*");

  /** Refuses the name of no measure, before any rows are read. */
  public ThresholdRule {
    if (best != null && NAME.matcher(best).matches()) {
      best = Measure.named(best.strip()).toString();
    }
  }

  /** Whether {@code best} is a measure's name, which knows whether more of it is better. */
  public boolean isByMeasure() {
    return best != null && NAME.matcher(best).matches();
  }

  /** The best of the points that meet the condition. */
  public Optional<OperatingPoint> choose(Engine engine, Partitions<Batch> points) {
    Partitions<Batch> allowed = filter(engine, points, PointTable.FIELDS);
    return isByMeasure()
        ? PointTable.best(allowed, Measure.named(Objects.requireNonNull(best)))
        : PointTable.best(allowed, values(engine));
  }

  public double valueAt(Engine engine, OperatingPoint point) {
    return isByMeasure()
        ? Measure.named(Objects.requireNonNull(best)).at(point)
        : values(engine).apply(PointTable.of(List.of(point))).number(0);
  }

  /** The error for a model or table of which no point can be chosen. */
  public MlxException unmet(String place) {
    return MlxException.badData(
        place + ": no threshold " + (where == null ? "has a " + best : "meets '" + where + "'"),
        "Loosen --where, or see the whole curve with mlx roc.");
  }

  private Partitions.RemoteFunction<Batch, Column> values(Engine engine) {
    return compile(
        engine,
        Objects.requireNonNull(best),
        PointTable.FIELDS,
        ColumnType::isNumeric,
        () ->
            MlxException.badData(
                "--best: '" + best + "' is not a number",
                "Give a profit, as in '200*tp - 50*(tp+fp)'; a condition goes in --where."));
  }

  /** The rows that meet the condition. */
  Partitions<Batch> filter(Engine engine, Partitions<Batch> rows, List<Field> fields) {
    if (where == null) {
      return rows;
    }
    Partitions.RemoteFunction<Batch, Column> test =
        compile(
            engine,
            where,
            fields,
            type -> type == ColumnType.BOOLEAN,
            () ->
                MlxException.badData(
                    "--where: '" + where + "' is not true or false",
                    "Compare it with something, as in 'recall >= 0.8'."));
    return rows.flatMap(
        batch -> {
          Column met = test.apply(batch);
          return batch
              .pick(IntStream.range(0, batch.rows()).filter(row -> met.number(row) == 1).toArray())
              .slices(Batch.ROWS);
        });
  }

  private static Partitions.RemoteFunction<Batch, Column> compile(
      Engine engine,
      String sql,
      List<Field> fields,
      Predicate<ColumnType> suits,
      Supplier<MlxException> otherwise) {
    StructType schema = SparkTypes.schema(fields);
    Expressions.Computed computed = Expressions.compile(engine, sql, schema, "the curve");
    if (!suits.test(SparkTypes.kind(computed.type()))) {
      throw otherwise.get();
    }
    int[] reads = computed.reads().stream().mapToInt(schema::fieldIndex).toArray();
    Partitions.RemoteFunction<Batch, Column> values = computed.values();
    return batch -> values.apply(batch.only(reads));
  }
}

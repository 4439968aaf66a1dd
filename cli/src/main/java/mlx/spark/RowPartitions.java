package mlx.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.plans.logical.LocalRelation;
import org.apache.spark.sql.catalyst.types.DataTypeUtils;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import scala.Option;
import scala.jdk.javaapi.CollectionConverters;

/**
 * Runs Java code over a table's internal rows. A small table is held in memory, where Spark folds
 * projections and filters away; it then costs neither a job nor generated code.
 *
 * <p>Spark reuses the row that an iterator returns: copy whatever must outlive the next call.
 */
public final class RowPartitions {
  /** Work on one partition's rows. It may be sent to another machine. */
  @FunctionalInterface
  public interface Work<T> extends Serializable {
    T apply(Iterator<InternalRow> rows);
  }

  private static final int RESULTS_A_CORE = 3;

  private RowPartitions() {}

  /**
   * One result for each stretch of the rows, in order. Keep results small: they go to the driver.
   * On a cluster their number follows its size, and not the table's.
   */
  public static <T> List<T> map(Dataset<Row> rows, Work<T> work) {
    SparkContext spark = rows.sparkSession().sparkContext();
    return map(
        rows,
        work,
        spark.isLocal() ? Integer.MAX_VALUE : RESULTS_A_CORE * spark.defaultParallelism());
  }

  /** Like {@link #map}, with a result for every partition however many there are. */
  public static <T> List<T> mapEach(Dataset<Row> rows, Work<T> work) {
    return map(rows, work, Integer.MAX_VALUE);
  }

  private static <T> List<T> map(Dataset<Row> rows, Work<T> work, int most) {
    Optional<List<InternalRow>> held = held(rows);
    return held.isPresent()
        ? List.of(work.apply(held.get().iterator()))
        : AdjacentCoalescer.of(rdd(rows), most)
            .mapPartitions(part -> Collections.singleton(work.apply(part)).iterator())
            .collect();
  }

  /** A table of the rows that {@code work} gives for each partition. */
  public static Dataset<Row> transform(
      Dataset<Row> rows, StructType schema, Work<Iterator<InternalRow>> work) {
    SparkSession spark = (SparkSession) rows.sparkSession();
    Optional<List<InternalRow>> held = held(rows);
    if (held.isEmpty()) {
      return spark.internalCreateDataFrame(
          rdd(rows).mapPartitions(work::apply).rdd(), schema, false);
    }
    List<InternalRow> result = new ArrayList<>();
    work.apply(held.get().iterator()).forEachRemaining(row -> result.add(row.copy()));
    return inMemory(spark, schema, result);
  }

  /** A table of rows that are already on the driver. */
  public static Dataset<Row> inMemory(
      SparkSession spark, StructType schema, List<InternalRow> rows) {
    LocalRelation relation =
        new LocalRelation(
            CollectionConverters.asScala(
                    List.<Attribute>copyOf(
                        CollectionConverters.asJava(DataTypeUtils.toAttributes(schema))))
                .toSeq(),
            CollectionConverters.asScala(rows).toVector(),
            false,
            Option.empty());
    return org.apache.spark.sql.classic.Dataset.ofRows(spark, relation);
  }

  /** The table's rows, if Spark could work them out without a job. */
  public static Optional<List<InternalRow>> held(Dataset<Row> rows) {
    return rows.queryExecution().optimizedPlan() instanceof LocalRelation local
        ? Optional.of(CollectionConverters.asJava(local.data().toVector()))
        : Optional.empty();
  }

  /** A cell as a grid holds it. */
  public static @Nullable Object cell(InternalRow row, int column, DataType type) {
    return InternalValues.cell(InternalValues.get(row, column, type), type, SparkTypes.kind(type));
  }

  /** The table's internal rows, for work that stays distributed. */
  public static JavaRDD<InternalRow> rdd(Dataset<Row> rows) {
    return rows.queryExecution().toRdd().toJavaRDD();
  }
}

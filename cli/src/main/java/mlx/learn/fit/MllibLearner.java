package mlx.learn.fit;

import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import mlx.engine.Partitions;
import mlx.learn.data.TrainingSet;
import mlx.runtime.column.Batch;
import mlx.runtime.column.SparseMatrix;
import mlx.runtime.feature.Design;
import mlx.runtime.feature.DesignMatrix;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.NominalAttribute;
import org.apache.spark.ml.attribute.NumericAttribute;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructType;

/** A learner that fits one of MLlib's estimators, and copies its model into a scorer. */
public interface MllibLearner extends Learner {
  /** The column of row weights. */
  String WEIGHT = "weight";

  /** MLlib draws its samples by partition, so their number follows the rows and not the machine. */
  int ROWS_A_PARTITION = 25_000;

  /** Gives the feature vector of each row of a batch. */
  interface RowVectors extends Partitions.RemoteFunction<Batch, IntFunction<Vector>> {}

  @Override
  default String engine() {
    return "mllib";
  }

  @Override
  default boolean runsOnSpark() {
    return true;
  }

  /** The rows as an estimator takes them, with a design's columns for features. */
  static Dataset<Row> rows(TrainingSet data, Design design, FitContext run) {
    DesignMatrix expansion = new DesignMatrix(design, data.features());
    int width = design.width(data.features());
    RowVectors vectors =
        batch -> {
          SparseMatrix matrix = expansion.of(batch);
          int[] starts = matrix.starts();
          return r ->
              Vectors.sparse(
                  width,
                  Arrays.copyOfRange(matrix.indices(), starts[r], starts[r + 1]),
                  Arrays.copyOfRange(matrix.values(), starts[r], starts[r + 1]));
        };
    return rows(data, vectors, Metadata.empty(), run);
  }

  /** The columns {@code label}, {@link #WEIGHT} and {@code features}, which has the attributes. */
  static Dataset<Row> rows(
      TrainingSet data, RowVectors vectors, Metadata attributes, FitContext run) {
    JavaRDD<Row> rows =
        data.dealt(run.engine(), (int) (1 + data.rows() / ROWS_A_PARTITION))
            .flatMap(
                block -> {
                  IntFunction<Vector> vector = vectors.apply(block.features());
                  return IntStream.range(0, block.size())
                      .mapToObj(
                          r ->
                              RowFactory.create(
                                  block.labels()[r], block.weights()[r], vector.apply(r)))
                      .iterator();
                });
    int width = data.outcome().width();
    Attribute label =
        width == 1
            ? NumericAttribute.defaultAttr()
            : NominalAttribute.defaultAttr().withNumValues(width);
    StructType schema =
        new StructType()
            .add(label.withName("label").toStructField())
            .add(WEIGHT, DataTypes.DoubleType)
            .add("features", SQLDataTypes.VectorType(), false, attributes);
    return run.engine().spark().createDataFrame(rows, schema);
  }
}

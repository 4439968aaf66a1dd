package mlx.learn.fit;

import java.io.Serializable;
import mlx.engine.Partitions;
import mlx.learn.data.TrainingSet;
import mlx.runtime.column.SparseMatrix;
import mlx.runtime.feature.Design;
import mlx.runtime.feature.DesignMatrix;

/** A block of training rows as a design's matrix. It has offsets only if the training set does. */
public record Expanded(SparseMatrix matrix, double[] labels, double[] weights, double[] offsets)
    implements Serializable {
  /** The training set's blocks, kept until closed. */
  public static Partitions<Expanded> of(TrainingSet data, Design design) {
    DesignMatrix matrix = new DesignMatrix(design, data.features());
    Integer offset = data.schema().offset();
    return data.examples()
        .map(
            block ->
                new Expanded(
                    matrix.of(block.features()),
                    block.labels(),
                    block.weights(),
                    offset == null ? new double[0] : block.features().numbers(offset)))
        .kept();
  }
}

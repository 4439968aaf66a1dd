package mlx.learn.fit;

import java.io.Serializable;
import mlx.engine.Partitions;
import mlx.learn.data.TrainingSet;
import mlx.runtime.column.SparseMatrix;
import mlx.runtime.feature.Design;
import mlx.runtime.feature.DesignMatrix;

/** A block of training rows as a design's matrix. */
public record Expanded(SparseMatrix matrix, double[] labels, double[] weights)
    implements Serializable {
  /** The training set's blocks, kept until closed. */
  public static Partitions<Expanded> of(TrainingSet data, Design design) {
    DesignMatrix matrix = new DesignMatrix(design, data.features());
    return data.examples()
        .map(block -> new Expanded(matrix.of(block.features()), block.labels(), block.weights()))
        .kept();
  }
}

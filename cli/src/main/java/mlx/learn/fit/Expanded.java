package mlx.learn.fit;

import java.io.Serializable;
import java.util.List;
import mlx.engine.Partitions;
import mlx.learn.data.TrainingSet;
import mlx.runtime.column.SparseMatrix;
import mlx.runtime.feature.Design;
import mlx.runtime.feature.Feature;

/** A block of training rows as a design's matrix. */
public record Expanded(SparseMatrix matrix, double[] labels, double[] weights)
    implements Serializable {
  /** The training set's blocks, kept until closed. */
  public static Partitions<Expanded> of(TrainingSet data, Design design) {
    List<Feature> features = data.features();
    return data.examples()
        .map(
            block ->
                new Expanded(
                    design.expand(features, block.features()), block.labels(), block.weights()))
        .kept();
  }
}

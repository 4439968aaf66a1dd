package mlx.learn.fit;

import java.io.Serializable;
import java.util.List;
import mlx.learn.data.Shards;
import mlx.learn.data.TrainingSet;
import mlx.runtime.column.SparseColumn;
import mlx.runtime.feature.Design;
import mlx.runtime.feature.Feature;

/** A block of training rows as a design's matrix. */
public record Expanded(SparseColumn matrix, double[] labels, double[] weights)
    implements Serializable {
  /** The training set's blocks, kept until closed. */
  public static Shards<Expanded> of(TrainingSet data, Design design) {
    List<Feature> features = data.features();
    return data.examples()
        .map(
            block ->
                new Expanded(
                    design.expand(features, block.features()), block.labels(), block.weights()))
        .kept();
  }
}

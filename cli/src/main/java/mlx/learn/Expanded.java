package mlx.learn;

import java.io.Serializable;
import java.util.List;
import mlx.model.Design;
import mlx.model.Feature;
import mlx.model.SparseRows;

/** A block of training rows as a design's matrix. */
record Expanded(SparseRows matrix, double[] labels, double[] weights) implements Serializable {
  /** The training set's blocks, kept until closed. */
  static Shards<Expanded> of(TrainingSet data, Design design) {
    List<Feature> features = data.features();
    return data.examples()
        .map(
            block ->
                new Expanded(
                    design.expand(features, block.features()), block.labels(), block.weights()))
        .kept();
  }
}

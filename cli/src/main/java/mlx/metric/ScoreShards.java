package mlx.metric;

import java.io.Serializable;
import java.util.List;
import mlx.engine.Engine;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;

/** Pieces of a table that are either on the driver or cached across Spark's partitions. */
sealed interface ScoreShards<T> {
  /** Work on one piece. It may be sent to another machine. */
  @FunctionalInterface
  interface Work<T, R> extends Serializable {
    R apply(T piece);
  }

  /** One result for each piece, in order. Keep results small: they go to the driver. */
  <R> List<R> map(Work<T, R> work);

  /** Keeps what {@code pieces} computes until the command ends. */
  static <T> ScoreShards<T> cache(Engine engine, JavaRDD<T> pieces) {
    JavaRDD<T> cached = pieces.persist(StorageLevel.MEMORY_AND_DISK());
    engine.atClose(() -> cached.unpersist(false));
    return new Spread<>(cached);
  }

  /** Pieces on the driver. */
  record Held<T>(List<T> pieces) implements ScoreShards<T> {
    @Override
    public <R> List<R> map(Work<T, R> work) {
      return pieces.stream().map(work::apply).toList();
    }
  }

  /** Pieces on the executors. */
  record Spread<T>(JavaRDD<T> pieces) implements ScoreShards<T> {
    @Override
    public <R> List<R> map(Work<T, R> work) {
      return pieces.map(work::apply).collect();
    }
  }
}

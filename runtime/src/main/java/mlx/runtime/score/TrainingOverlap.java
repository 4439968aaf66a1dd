package mlx.runtime.score;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import mlx.runtime.column.Batch;
import mlx.runtime.model.RowSketch;

/** How far some rows match one member's sketch of its training rows. */
final class TrainingOverlap implements Serializable {
  private final RowSketch sketch;
  private final long[] sortedHashes;
  private final Set<Long> met = new HashSet<>();
  private long sameNumber;
  private long sameRow;

  TrainingOverlap(RowSketch sketch) {
    this.sketch = sketch;
    this.sortedHashes = Arrays.stream(sketch.hashes()).sorted().toArray();
  }

  void add(EncodedRows rows, Batch features) {
    for (int r = 0; r < features.rows(); r++) {
      int found = Arrays.binarySearch(sketch.rows(), rows.rows()[r]);
      if (Double.isNaN(rows.actual()[r]) || (found < 0 && !sketch.distinctive())) {
        continue;
      }
      long hash = features.hash(r, rows.actual()[r]);
      if (found >= 0) {
        sameNumber++;
        sameRow += sketch.hashes()[found] == hash ? 1 : 0;
      }
      if (sketch.distinctive() && Arrays.binarySearch(sortedHashes, hash) >= 0) {
        met.add(hash);
      }
    }
  }

  void add(TrainingOverlap other) {
    sameNumber += other.sameNumber;
    sameRow += other.sameRow;
    met.addAll(other.met);
  }

  boolean isEvident() {
    return sketch.recognises(sameNumber, sameRow, met.size());
  }
}

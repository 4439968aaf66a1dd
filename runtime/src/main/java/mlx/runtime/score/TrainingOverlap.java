package mlx.runtime.score;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import mlx.runtime.column.Batch;
import mlx.runtime.common.Words;
import mlx.runtime.model.RowSketch;

/** How far some rows match one member's sketch of its training rows. */
final class TrainingOverlap implements Serializable {
  private static final int FEWEST_TWINS = 8;

  private final RowSketch sketch;
  private final long trainingRows;
  private final long[] sortedHashes;
  private final Set<Long> met = new HashSet<>();
  private long sameNumber;
  private long sameRow;
  private long labelled;
  private long sameValues;

  TrainingOverlap(RowSketch sketch, long trainingRows) {
    this.trainingRows = trainingRows;
    this.sketch = sketch;
    this.sortedHashes = Arrays.stream(sketch.hashes()).sorted().toArray();
  }

  void add(EncodedRows rows, Batch features) {
    for (int r = 0; r < features.rows(); r++) {
      int found = Arrays.binarySearch(sketch.rows(), rows.rows()[r]);
      boolean byValue = sketch.distinctive() || sketch.coverage() != null;
      if (Double.isNaN(rows.actual()[r]) || (found < 0 && !byValue)) {
        continue;
      }
      labelled++;
      long hash = features.hash(r, rows.actual()[r]);
      if (found >= 0) {
        sameNumber++;
        sameRow += sketch.hashes()[found] == hash ? 1 : 0;
      }
      if (byValue && Arrays.binarySearch(sortedHashes, hash) >= 0) {
        sameValues++;
        met.add(hash);
      }
    }
  }

  void add(TrainingOverlap other) {
    sameNumber += other.sameNumber;
    sameRow += other.sameRow;
    labelled += other.labelled;
    sameValues += other.sameValues;
    met.addAll(other.met);
  }

  /** A warning of rows that are copies of training rows, without being those rows. */
  Optional<String> twins() {
    Double coverage = sketch.coverage();
    if (coverage == null || met.size() < FEWEST_TWINS || isEvident()) {
      return Optional.empty();
    }
    long twins = Math.min(labelled, Math.round(sameValues / coverage));
    return Optional.of(
        String.format(
            Locale.ROOT,
            "%s%,d of %s have a twin among the training rows, far more than chance gives; such duplicates flatter every score, so remove them before the split, or use split --key",
            coverage < 1 ? "about " : "",
            twins,
            Words.count(labelled, "row")));
  }

  boolean isEvident() {
    return sketch.recognises(sameNumber, sameRow, met.size(), (double) labelled / trainingRows);
  }
}

package mlx.runtime.model;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import mlx.runtime.column.Batch;
import org.jspecify.annotations.Nullable;

/**
 * A few of the training rows, as numbers and hashes, by which to recognise them in other data.
 *
 * @param rows their row numbers, rising
 * @param hashes the {@link Batch#hash} of each
 * @param distinctive whether training rows hardly ever repeat, so that a hash alone is evidence
 * @param coverage where training rows were copies of each other, the share of the distinct ones
 *     that are sketched
 */
public record RowSketch(
    long[] rows,
    long[] hashes,
    boolean distinctive,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Double coverage)
    implements Serializable {
  private static final int FEWEST = 3;
  private static final int FEWEST_BY_VALUE = 8;
  private static final int SKETCHED = 256;

  /**
   * The sketch of some rows, evenly spaced, from a sample that stands for {@code total} of them.
   */
  public static RowSketch of(long[] numbers, long[] hashes, long total) {
    int count = Math.min(SKETCHED, numbers.length);
    List<Integer> picked =
        IntStream.range(0, count)
            .map(i -> (int) ((long) i * numbers.length / count))
            .boxed()
            .sorted(Comparator.comparingLong(r -> numbers[r]))
            .toList();
    // Repeats in a sample are rarer than in the whole, by the share that it holds.
    double repeats =
        (1 - (double) Arrays.stream(hashes).distinct().count() / hashes.length)
            * total
            / hashes.length;
    return new RowSketch(
        picked.stream().mapToLong(r -> numbers[r]).toArray(),
        picked.stream().mapToLong(r -> hashes[r]).toArray(),
        repeats < 0.01 && hashes.length >= 50,
        null);
  }

  /** The sketch of a sample of rows that are copies of so many distinct ones. */
  public static RowSketch ofCopies(long[] numbers, long[] hashes, long distinct) {
    Set<Long> met = new HashSet<>();
    int[] firsts = IntStream.range(0, hashes.length).filter(r -> met.add(hashes[r])).toArray();
    RowSketch sketch =
        of(
            Arrays.stream(firsts).mapToLong(r -> numbers[r]).toArray(),
            Arrays.stream(firsts).mapToLong(r -> hashes[r]).toArray(),
            firsts.length);
    return new RowSketch(
        sketch.rows, sketch.hashes, false, Math.min(1, (double) sketch.rows.length / distinct));
  }

  /**
   * Whether data holds training rows. Another file has the same row numbers, and honest data
   * repeats some values, so it takes nearly all rows of the same number, or many of the same value.
   *
   * @param sameNumber the rows that have the number of a sketched row
   * @param sameRow those of them that also have its hash
   * @param sameValues the sketched hashes that were met under any number
   * @param size how many rows the data has for each training row
   */
  public boolean recognises(long sameNumber, long sameRow, long sameValues, double size) {
    // Data that is a small part of the training rows can hold only that part of the sketch.
    double enough =
        Math.min(
            Math.max(FEWEST_BY_VALUE, rows.length / 10), Math.max(FEWEST, size * rows.length / 4));
    return (sameRow >= FEWEST && sameRow >= 0.9 * sameNumber)
        || (distinctive && sameValues >= enough);
  }
}

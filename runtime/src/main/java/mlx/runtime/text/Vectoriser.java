package mlx.runtime.text;

import java.util.Arrays;
import mlx.runtime.column.SparseVector;
import org.apache.commons.codec.digest.MurmurHash3;
import org.jspecify.annotations.Nullable;

/** Turns texts into sparse vectors. It keeps buffers, so each thread needs its own. */
public final class Vectoriser {

  private static final int COMMON_COUNTS = 64;
  private static final int HASH_SEED = 42;

  private final Tokeniser tokeniser;
  private final @Nullable TermTable vocabulary;
  private final Weight weight;
  private final double[] idf;
  private final double[] commonWeights = new double[COMMON_COUNTS];
  private final int[] counts;
  private int[] seen = new int[256];
  private int distinct;

  /**
   * Makes vectors with {@code size} positions.
   *
   * @param vocabulary null to hash each term to a position
   * @param idf for each position, if the weight uses it
   */
  public Vectoriser(
      Tokeniser.Rules rules,
      @Nullable TermTable vocabulary,
      int size,
      Weight weight,
      double[] idf) {
    this.tokeniser = new Tokeniser(rules);
    this.vocabulary = vocabulary;
    this.weight = weight;
    this.idf = idf;
    this.counts = new int[size];
    Arrays.setAll(commonWeights, weight::of);
  }

  /** The vector of a UTF-8 text. Terms outside the vocabulary are left out. */
  public SparseVector of(byte[] text) {
    distinct = 0;
    try {
      tokeniser.forEachTerm(text, this::count);
      return gather();
    } finally {
      for (int i = 0; i < distinct; i++) {
        counts[seen[i]] = 0;
      }
    }
  }

  private void count(byte[] bytes, int from, int to) {
    int position =
        vocabulary == null
            ? bucket(bytes, from, to, counts.length)
            : vocabulary.find(0, bytes, from, to);
    if (position >= 0 && counts[position]++ == 0) {
      if (distinct == seen.length) {
        seen = Arrays.copyOf(seen, 2 * distinct);
      }
      seen[distinct++] = position;
    }
  }

  /** As MLlib's HashingTF has it. Stored recipes depend on this. */
  public static int bucket(byte[] bytes, int from, int to, int buckets) {
    return Math.floorMod(MurmurHash3.hash32x86(bytes, from, to - from, HASH_SEED), buckets);
  }

  private SparseVector gather() {
    int[] indices = Arrays.copyOf(seen, distinct);
    Arrays.sort(indices);
    double[] values = new double[distinct];
    for (int i = 0; i < distinct; i++) {
      int count = counts[indices[i]];
      values[i] = count < COMMON_COUNTS ? commonWeights[count] : weight.of(count);
    }
    if (weight.usesIdf()) {
      double squares = 0;
      for (int i = 0; i < distinct; i++) {
        values[i] *= idf[indices[i]];
        squares += values[i] * values[i];
      }
      double length = Math.sqrt(squares);
      for (int i = 0; i < distinct; i++) {
        values[i] /= length;
      }
    }
    return new SparseVector(counts.length, indices, values);
  }
}

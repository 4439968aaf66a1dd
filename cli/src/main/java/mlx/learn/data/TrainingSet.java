package mlx.learn.data;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import mlx.engine.Partitions;
import mlx.runtime.common.Seeds;
import mlx.runtime.feature.Feature;
import mlx.runtime.feature.Outcome;
import org.jspecify.annotations.Nullable;

/** The rows that a learner is given, with what their features and labels mean. */
public final class TrainingSet implements AutoCloseable {
  /** What must stay together, or in order, when rows are held back. */
  public enum FoldBy {
    ROWS,
    KEY,
    TIME
  }

  /**
   * What the rows mean.
   *
   * @param terms the products of features that a linear model uses, by position
   */
  public record Schema(
      Outcome outcome,
      List<Feature> features,
      List<List<Integer>> terms,
      boolean intercept,
      FoldBy grouping) {}

  /** A choice of rows. */
  @FunctionalInterface
  public interface RowTest extends Serializable {
    boolean keeps(Examples block, int row);
  }

  private static final long SAMPLE_SALT = 0x53414d50;

  private final Schema schema;
  private final Partitions<Examples> examples;
  private final long bytes;
  private @Nullable TrainingMoments moments;

  TrainingSet(Schema schema, Partitions<Examples> examples, long bytes) {
    this.bytes = bytes;
    this.schema = schema;
    this.examples = examples;
  }

  public Schema schema() {
    return schema;
  }

  public Outcome outcome() {
    return schema.outcome();
  }

  public List<Feature> features() {
    return schema.features();
  }

  public Partitions<Examples> examples() {
    return examples;
  }

  /** About how much memory the rows take, at most. */
  public long bytes() {
    return bytes;
  }

  public boolean inMemory() {
    return examples instanceof Partitions.Held;
  }

  public synchronized TrainingMoments moments() {
    if (moments == null) {
      moments = TrainingMoments.of(examples, features(), outcome().width());
    }
    return moments;
  }

  public long rows() {
    return moments().rows();
  }

  public TrainingSet map(Partitions.RemoteFunction<Examples, Examples> change) {
    return new TrainingSet(schema, examples.map(change), bytes);
  }

  public TrainingSet where(RowTest choice) {
    return map(block -> block.where(row -> choice.keeps(block, row)));
  }

  /** All the rows, or else about {@code most} of them, picked by their numbers. */
  TrainingSet thinned(int most) {
    double share = (double) most / rows();
    return share >= 1
        ? this
        : where((block, row) -> Seeds.uniform(SAMPLE_SALT, block.rows()[row]) < share);
  }

  /** The blocks of {@link #thinned}, on the driver. */
  public List<Examples> sample(int most) {
    return thinned(most)
        .examples
        .<List<Examples>>reduce(
            blocks -> {
              List<Examples> part = new ArrayList<>();
              blocks.forEachRemaining(part::add);
              return part;
            },
            (first, second) -> Stream.concat(first.stream(), second.stream()).toList())
        .stream()
        .filter(block -> block.size() > 0)
        .sorted(Comparator.comparingLong(block -> block.rows()[0]))
        .toList();
  }

  /** Only these features, given in rising order, and the terms made of nothing else. */
  public TrainingSet only(int[] kept) {
    List<List<Integer>> terms =
        schema.terms().stream()
            .map(term -> term.stream().map(f -> Arrays.binarySearch(kept, f)).toList())
            .filter(term -> term.stream().allMatch(f -> f >= 0))
            .toList();
    List<Feature> features = Arrays.stream(kept).mapToObj(features()::get).toList();
    return new TrainingSet(
        new Schema(outcome(), features, terms, schema.intercept(), schema.grouping()),
        examples.map(block -> block.with(block.features().only(kept))),
        bytes);
  }

  @Override
  public void close() {
    examples.close();
  }
}

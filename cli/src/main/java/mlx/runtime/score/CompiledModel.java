package mlx.runtime.score;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import mlx.runtime.column.Batch;
import mlx.runtime.feature.Feature;
import mlx.runtime.feature.FeatureEncoder;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.TargetTransform;
import mlx.runtime.model.Model;
import mlx.runtime.model.RowSketch;
import mlx.runtime.scorer.Scorer;
import mlx.score.CellReader;
import org.apache.spark.sql.catalyst.InternalRow;
import org.jspecify.annotations.Nullable;

/** The part of a model that tasks need in order to score: no recipe, card or importances. */
public final class CompiledModel implements Serializable {
  /** A member, as tasks see it. */
  public record Part(
      double weight,
      TargetTransform transform,
      List<Feature> features,
      Scorer scorer,
      RowSketch trainedOn)
      implements Serializable {}

  /**
   * Some rows as each member sees them.
   *
   * @param rows their row numbers
   * @param actual their class positions or target values, NaN where there is none
   */
  public record Rows(long[] rows, double[] actual, List<Batch> batches) implements Serializable {
    public Rows where(IntPredicate kept) {
      int[] picked = IntStream.range(0, rows.length).filter(kept).toArray();
      return new Rows(
          Arrays.stream(picked).mapToLong(r -> rows[r]).toArray(),
          Batch.pick(actual, picked),
          batches.stream().map(batch -> batch.pick(picked)).toList());
    }
  }

  private final Outcome outcome;
  private final List<Part> parts;
  private transient @Nullable List<Scorer.Predictor> predictors;

  public CompiledModel(Model model) {
    outcome = model.outcome();
    parts =
        model.members().stream()
            .map(m -> new Part(m.weight(), m.transform(), m.features(), m.scorer(), m.trainedOn()))
            .toList();
  }

  public Outcome outcome() {
    return outcome;
  }

  public List<Part> parts() {
    return parts;
  }

  /** Whether a row's actual value is there, and is not a label that the model never saw. */
  public boolean knows(double actual) {
    return outcome.classes().isEmpty() ? !Double.isNaN(actual) : actual < outcome.width();
  }

  private synchronized List<Scorer.Predictor> predictors() {
    if (predictors == null) {
      predictors =
          parts.stream()
              .map(part -> part.scorer().predictor(part.features(), outcome.width()))
              .toList();
    }
    return predictors;
  }

  /** The model's scores, a row after a row. */
  public double[] score(List<Batch> batches) {
    return score(batches, 0, parts.size());
  }

  /** The weighted sum of the scores of the members from one position up to another. */
  public double[] score(List<Batch> batches, int from, int to) {
    double[] sums = new double[batches.get(0).rows() * outcome.width()];
    for (int m = from; m < to; m++) {
      Part part = parts.get(m);
      double[] scores = part.transform().undo(predictors().get(m).score(batches.get(m)));
      for (int i = 0; i < sums.length; i++) {
        sums[i] += part.weight() * scores[i];
      }
    }
    for (int i = 0; outcome.width() > 1 && i < sums.length; i++) {
      sums[i] = Math.min(1, sums[i]);
    }
    return sums;
  }

  /** Starts collecting rows of a feed. */
  public Collector collector(PreparedInput.Layout layout) {
    return new Collector(this, layout);
  }

  /** Encodes rows for every member, until there are enough to score. */
  public static final class Collector {
    private static final int MOST_ROWS = 4096;
    private static final int MOST_VALUES = 1 << 19;

    private final List<FeatureEncoder> encoders = new ArrayList<>();
    private final ToDoubleFunction<InternalRow> actualOf;
    private final long[] numbers = new long[MOST_ROWS];
    private final double[] actual = new double[MOST_ROWS];
    private int count;

    private Collector(CompiledModel blend, PreparedInput.Layout layout) {
      for (int m = 0; m < blend.parts.size(); m++) {
        encoders.add(new FeatureEncoder(blend.parts.get(m).features(), layout.features().get(m)));
      }
      CellReader cells = layout.actual();
      actualOf = cells == null ? row -> Double.NaN : layout.target().reader(blend.outcome, cells);
    }

    public void add(InternalRow row) {
      for (FeatureEncoder encoder : encoders) {
        encoder.add(row);
      }
      numbers[count] = row.getLong(0);
      actual[count++] = actualOf.applyAsDouble(row);
    }

    public boolean isFull() {
      return count == MOST_ROWS || encoders.get(0).values() >= MOST_VALUES;
    }

    /** Adds rows until it is full or they end, and takes them. */
    public Rows take(Iterator<InternalRow> rows) {
      while (!isFull() && rows.hasNext()) {
        add(rows.next());
      }
      return take();
    }

    public Rows take() {
      Rows taken =
          new Rows(
              Arrays.copyOf(numbers, count),
              Arrays.copyOf(actual, count),
              encoders.stream().map(FeatureEncoder::take).toList());
      count = 0;
      return taken;
    }
  }
}

package mlx.calibrate;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.core.Notes;
import mlx.engine.Partitions;
import mlx.learn.fit.LabelledRows;
import mlx.metric.Metric;
import mlx.metric.MetricSettings;
import mlx.metric.OperatingPoint;
import mlx.metric.ScoreBlock;
import mlx.runtime.column.Batch;
import mlx.runtime.column.Column;
import mlx.runtime.column.Field;
import mlx.runtime.column.NumberColumn;
import mlx.runtime.column.Reporter;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Seeds;
import mlx.runtime.common.Words;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;
import mlx.runtime.model.Model;
import mlx.runtime.model.Profile;
import mlx.runtime.model.RowSketch;
import mlx.runtime.score.CompiledModel;
import mlx.runtime.score.EncodedRows;
import mlx.runtime.score.ScoringDiagnostics;
import mlx.score.Scoring;
import mlx.table.Table;
import org.jspecify.annotations.Nullable;

/**
 * Held-out rows with a model's uncalibrated scores, on the driver: all of them, or else a sample.
 *
 * @param weights null if every row counts once
 * @param features as the first member sees them; for classes, which need none, it has no columns
 * @param folds each row's fold, in which every class has its share
 * @param total how many rows, or how much weight, the sample stands for
 */
record Holdout(
    Outcome outcome,
    double[] actual,
    double[] scores,
    double @Nullable [] weights,
    Batch features,
    int[] folds,
    double total,
    RowSketch sketch) {
  static final int FOLDS = 5;

  /** The most scores, and the most cells of features, that are kept. */
  private static final int MOST_SCORES = 1_000_000;

  private static final int MOST_CELLS = 4_000_000;
  private static final long SALT = 0x43414c49;

  /** The kept rows of one batch. */
  private record KeptRows(
      long[] rows,
      long[] hashes,
      double[] actual,
      double[] scores,
      double[] weights,
      Batch features)
      implements Serializable {}

  private record Scanned(
      ScoringDiagnostics diagnostics, List<KeptRows> kept, long usable, double weight)
      implements Serializable {
    Scanned plus(Scanned other) {
      diagnostics.add(other.diagnostics);
      kept.addAll(other.kept);
      return new Scanned(diagnostics, kept, usable + other.usable, weight + other.weight);
    }
  }

  /** Scores the table with a model that has no output stage, and says what it met. */
  static Holdout read(Model model, Table table, @Nullable String weight) {
    LabelledRows source = LabelledRows.of(model, table);
    Field weights = weight == null ? null : table.field(weight);
    if (weights != null && !weights.type().isNumeric()) {
      throw MlxException.badData(
          table.name() + ": the weights in '" + weights.name() + "' are " + weights.type(),
          "Give a column of numbers.");
    }
    int[] columns =
        IntStream.concat(
                IntStream.of(source.model().loads()),
                Stream.ofNullable(weights).mapToInt(table.fields()::indexOf))
            .toArray();
    Outcome outcome = model.outcome();
    int most =
        outcome.task() == Task.CLASSIFY
            ? Math.max(20_000, MOST_SCORES / outcome.width())
            : Math.max(
                5_000, Math.min(100_000, MOST_CELLS / model.members().get(0).features().size()));
    Scanned all =
        Scoring.batches(table, source.model(), columns)
            .reduce(
                new HoldoutScan(
                    source.model(),
                    model.profile(),
                    (double) most / Math.max(1, table.count()),
                    weight,
                    table.name()),
                Scanned::plus);
    if (all.usable == 0) {
      throw source.noLabels();
    }
    Notes notes = table.engine().notes();
    all.diagnostics.report(notes::note, notes::warn, table.history().steps().isEmpty());
    if (all.usable < table.count()) {
      notes.note(
          "left out "
              + Words.count(table.count() - all.usable, "row")
              + " without a target that the model knows, or without a score"
              + (weight == null ? "" : " or a weight above 0"));
    }
    if (all.diagnostics.onTrainingRows() || model.sharesRowsWith(table.recipe())) {
      notes.alert(
          table.name()
              + " holds rows that "
              + model.name()
              + " was trained on; it errs less there than on new rows, so it will be too sure of itself. Calibrate on held-out rows");
    }
    Holdout holdout = join(outcome, all, weight != null);
    if (holdout.size() < all.usable) {
      notes.note("learning from a sample of " + Words.count(holdout.size(), "row"));
    }
    return holdout;
  }

  private static Holdout join(Outcome outcome, Scanned all, boolean weighted) {
    long[] rows = all.kept.stream().flatMapToLong(part -> Arrays.stream(part.rows)).toArray();
    long[] hashes = all.kept.stream().flatMapToLong(part -> Arrays.stream(part.hashes)).toArray();
    double[] actual =
        all.kept.stream().flatMapToDouble(part -> Arrays.stream(part.actual)).toArray();
    // Rows are dealt to the folds in turn, class after class, in an order that looks random.
    List<Integer> order =
        IntStream.range(0, rows.length)
            .boxed()
            .sorted(
                Comparator.<Integer>comparingDouble(
                        r -> outcome.task() == Task.CLASSIFY ? actual[r] : 0)
                    .thenComparingLong(r -> Seeds.hash(SALT, rows[r])))
            .toList();
    int[] folds = new int[rows.length];
    IntStream.range(0, folds.length).forEach(place -> folds[order.get(place)] = place % FOLDS);
    return new Holdout(
        outcome,
        actual,
        all.kept.stream().flatMapToDouble(part -> Arrays.stream(part.scores)).toArray(),
        weighted
            ? all.kept.stream().flatMapToDouble(part -> Arrays.stream(part.weights)).toArray()
            : null,
        Batch.join(all.kept.stream().map(KeptRows::features).toList()),
        folds,
        all.weight,
        RowSketch.of(rows, hashes, all.usable));
  }

  /** A batch has the model's columns, and then any {@code weight}. */
  private record HoldoutScan(
      CompiledModel model, Profile profile, double share, @Nullable String weight, String place)
      implements Partitions.RemoteFunction<Iterator<Batch>, Scanned> {
    @Override
    public Scanned apply(Iterator<Batch> batches) {
      ScoringDiagnostics diagnostics = new ScoringDiagnostics(model, profile);
      List<KeptRows> kept = new ArrayList<>();
      long usable = 0;
      double total = 0;
      int width = model.outcome().width();
      while (batches.hasNext()) {
        Batch batch = batches.next();
        EncodedRows rows = diagnostics.encode(model, batch, tag -> Reporter.NONE);
        double[] weights = weights(batch, rows.rows());
        double[] scores = model.score(rows.batches());
        int[] sound =
            IntStream.range(0, rows.rows().length)
                .filter(r -> model.knows(rows.actual()[r]) && Double.isFinite(scores[r * width]))
                .filter(r -> weights[r] > 0)
                .toArray();
        int[] picked =
            IntStream.of(sound)
                .filter(r -> Seeds.uniform(SALT + 1, rows.rows()[r]) < share)
                .toArray();
        Batch features = rows.batches().get(0);
        usable += sound.length;
        total += IntStream.of(sound).mapToDouble(r -> weights[r]).sum();
        kept.add(
            new KeptRows(
                IntStream.of(picked).mapToLong(r -> rows.rows()[r]).toArray(),
                IntStream.of(picked).mapToLong(r -> features.hash(r, rows.actual()[r])).toArray(),
                NumberColumn.pick(rows.actual(), picked),
                ScoreBlock.pick(scores, width, picked),
                NumberColumn.pick(weights, picked),
                (width == 1 ? features : features.only(new int[0])).pick(picked)));
      }
      return new Scanned(diagnostics, kept, usable, total);
    }

    private double[] weights(Batch batch, long[] rows) {
      Column last = batch.column(batch.columns().length - 1);
      return IntStream.range(0, rows.length)
          .mapToDouble(
              r ->
                  weight == null
                      ? 1
                      : ScoreBlock.requireWeight(last.number(r), weight, place, rows[r]))
          .toArray();
    }
  }

  int size() {
    return actual.length;
  }

  int[] inside(int fold) {
    return IntStream.range(0, size()).filter(row -> folds[row] == fold).toArray();
  }

  int[] outside(int fold) {
    return IntStream.range(0, size()).filter(row -> folds[row] != fold).toArray();
  }

  ScoreBlock block() {
    return block(scores);
  }

  /** The same rows with other scores. */
  ScoreBlock block(double[] others) {
    return new ScoreBlock(actual, others, weights);
  }

  double measure(Metric metric, Outcome judged, double[] others) {
    return metric.of(judged, MetricSettings.DEFAULT, block(others));
  }

  /** A point of some of these rows, with its counts scaled up to those of the whole table. */
  OperatingPoint scaledUp(OperatingPoint point) {
    return weights == null ? point.scaledTo(total).rounded() : point.scaledTo(total);
  }

  /** How many rows each class has. */
  long[] classRows() {
    long[] rows = new long[outcome.width()];
    Arrays.stream(actual).forEach(k -> rows[(int) k]++);
    return rows;
  }
}

package mlx.calibrate;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import mlx.core.Notes;
import mlx.engine.Partitions;
import mlx.learn.fit.LabelledRows;
import mlx.metric.ScoreBlock;
import mlx.runtime.column.Batch;
import mlx.runtime.column.NumberColumn;
import mlx.runtime.column.Reporter;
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
import mlx.table.Table;

/**
 * Held-out rows with a model's uncalibrated scores, on the driver: all of them, or else a sample.
 *
 * @param features as the first member sees them; for classes, which need none, it has no columns
 * @param folds each row's fold, in which every class has its share
 * @param total how many rows the sample stands for
 */
record Holdout(
    Outcome outcome,
    double[] actual,
    double[] scores,
    Batch features,
    int[] folds,
    long total,
    RowSketch sketch) {
  static final int FOLDS = 5;

  /** The most scores, and the most cells of features, that are kept. */
  private static final int MOST_SCORES = 1_000_000;

  private static final int MOST_CELLS = 4_000_000;
  private static final long SALT = 0x43414c49;

  /** The kept rows of one batch. */
  private record KeptRows(
      long[] rows, long[] hashes, double[] actual, double[] scores, Batch features)
      implements Serializable {}

  private record Scanned(ScoringDiagnostics diagnostics, List<KeptRows> kept, long usable)
      implements Serializable {
    Scanned plus(Scanned other) {
      diagnostics.add(other.diagnostics);
      kept.addAll(other.kept);
      return new Scanned(diagnostics, kept, usable + other.usable);
    }
  }

  /** Scores the table with a model that has no output stage, and says what it met. */
  static Holdout read(Model model, Table table) {
    LabelledRows source = LabelledRows.of(model, table);
    Outcome outcome = model.outcome();
    int most =
        outcome.task() == Task.CLASSIFY
            ? Math.max(20_000, MOST_SCORES / outcome.width())
            : Math.max(
                5_000, Math.min(100_000, MOST_CELLS / model.members().get(0).features().size()));
    Scanned all =
        source
            .batches()
            .reduce(
                new HoldoutScan(
                    source.model(), model.profile(), (double) most / Math.max(1, table.count())),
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
              + " without a target that the model knows, or without a score");
    }
    if (all.diagnostics.onTrainingRows() || model.sharesRowsWith(table.recipe())) {
      notes.alert(
          table.name()
              + " holds rows that "
              + model.name()
              + " was trained on; it errs less there than on new rows, so it will be too sure of itself. Calibrate on held-out rows");
    }
    Holdout holdout = join(outcome, all);
    if (holdout.size() < all.usable) {
      notes.note("learning from a sample of " + Words.count(holdout.size(), "row"));
    }
    return holdout;
  }

  private static Holdout join(Outcome outcome, Scanned all) {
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
        Batch.join(all.kept.stream().map(KeptRows::features).toList()),
        folds,
        all.usable,
        RowSketch.of(rows, hashes, all.usable));
  }

  private record HoldoutScan(CompiledModel model, Profile profile, double share)
      implements Partitions.RemoteFunction<Iterator<Batch>, Scanned> {
    @Override
    public Scanned apply(Iterator<Batch> batches) {
      ScoringDiagnostics diagnostics = new ScoringDiagnostics(model, profile);
      List<KeptRows> kept = new ArrayList<>();
      long usable = 0;
      int width = model.outcome().width();
      while (batches.hasNext()) {
        EncodedRows rows = diagnostics.encode(model, batches.next(), tag -> Reporter.NONE);
        double[] scores = model.score(rows.batches());
        int[] sound =
            IntStream.range(0, rows.rows().length)
                .filter(r -> model.knows(rows.actual()[r]) && Double.isFinite(scores[r * width]))
                .toArray();
        int[] picked =
            IntStream.of(sound)
                .filter(r -> Seeds.uniform(SALT + 1, rows.rows()[r]) < share)
                .toArray();
        Batch features = rows.batches().get(0);
        usable += sound.length;
        kept.add(
            new KeptRows(
                IntStream.of(picked).mapToLong(r -> rows.rows()[r]).toArray(),
                IntStream.of(picked).mapToLong(r -> features.hash(r, rows.actual()[r])).toArray(),
                NumberColumn.pick(rows.actual(), picked),
                ScoreBlock.pick(scores, width, picked),
                (width == 1 ? features : features.only(new int[0])).pick(picked)));
      }
      return new Scanned(diagnostics, kept, usable);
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
    return new ScoreBlock(actual, scores, null);
  }

  /** How many rows each class has. */
  long[] classRows() {
    long[] rows = new long[outcome.width()];
    Arrays.stream(actual).forEach(k -> rows[(int) k]++);
    return rows;
  }
}

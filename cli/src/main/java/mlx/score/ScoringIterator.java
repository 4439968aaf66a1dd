package mlx.score;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import mlx.runtime.column.ColumnType;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;
import mlx.runtime.model.Profile;
import mlx.runtime.score.CompiledModel;
import mlx.runtime.score.PreparedInput;
import mlx.runtime.score.ScoringDiagnostics;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.JoinedRow;
import org.apache.spark.util.CollectionAccumulator;
import org.jspecify.annotations.Nullable;

/** One partition of a feed, with each row's prediction, probabilities and actual label after it. */
final class ScoringIterator implements Iterator<InternalRow> {
  /**
   * What every partition needs.
   *
   * @param actualType the type of {@code actual}: the labels' own, unless the input's differs
   * @param counts where each finished partition leaves its tally
   */
  record Job(
      CompiledModel blend,
      PreparedInput.Layout layout,
      Profile profile,
      ColumnType labelType,
      ColumnType actualType,
      CollectionAccumulator<Counted> counts)
      implements Serializable {}

  /** A partition's tally, known by its first row so that a second pass is not counted twice. */
  record Counted(long firstRow, ScoringDiagnostics tally) implements Serializable {}

  private final Job job;
  private final Outcome outcome;
  private final Iterator<InternalRow> input;
  private final CompiledModel.Collector collector;
  private final ScoringDiagnostics tally;
  private final @Nullable Object[] labels;
  private final @Nullable Object[] actualLabels;
  private final List<InternalRow> waiting = new ArrayList<>();
  private final GenericInternalRow added;
  private final JoinedRow joined = new JoinedRow();
  private double[] scores = {};
  private double[] actual = {};
  private @Nullable Long firstRow;
  private int next;

  ScoringIterator(Job job, Iterator<InternalRow> input) {
    this.job = job;
    this.outcome = job.blend().outcome();
    this.input = input;
    collector = job.blend().collector(job.layout());
    tally = new ScoringDiagnostics(job.blend(), job.layout(), job.profile());
    labels =
        outcome.classes().stream().map(label -> LabelValues.of(label, job.labelType())).toArray();
    actualLabels =
        outcome.classes().stream().map(label -> LabelValues.of(label, job.actualType())).toArray();
    added = new GenericInternalRow(1 + labels.length + (job.layout().actual() == null ? 0 : 1));
  }

  @Override
  public boolean hasNext() {
    return next < waiting.size() || input.hasNext();
  }

  @Override
  public InternalRow next() {
    if (next == waiting.size()) {
      scoreMore();
    }
    InternalRow row = waiting.get(next);
    int offset = next * outcome.width();
    if (outcome.task() == Task.REGRESS) {
      added.update(0, Double.isFinite(scores[offset]) ? Double.valueOf(scores[offset]) : null);
    } else {
      added.update(0, labels[outcome.decide(scores, offset)]);
      for (int k = 0; k < labels.length; k++) {
        added.setDouble(1 + k, scores[offset + k]);
      }
    }
    CellReader cells = job.layout().actual();
    if (cells != null) {
      added.update(1 + labels.length, actualValue(actual[next], cells.key(row)));
    }
    next++;
    return joined.apply(row, added);
  }

  private @Nullable Object actualValue(double position, @Nullable Object key) {
    if (key == null || Double.isNaN(position)) {
      return null;
    }
    if (outcome.task() == Task.REGRESS) {
      return position;
    }
    if (position < labels.length) {
      return actualLabels[(int) position];
    }
    String label = job.layout().target().label(key);
    return label == null ? null : LabelValues.of(label, job.actualType());
  }

  private void scoreMore() {
    if (!input.hasNext()) {
      throw new NoSuchElementException();
    }
    waiting.clear();
    next = 0;
    while (!collector.isFull() && input.hasNext()) {
      InternalRow row = input.next().copy();
      waiting.add(row);
      collector.add(row);
      tally.addFlags(row);
    }
    CompiledModel.Rows rows = collector.take();
    scores = job.blend().score(rows.batches());
    actual = rows.actual();
    tally.add(rows);
    if (firstRow == null) {
      firstRow = rows.rows()[0];
    }
    if (!input.hasNext()) {
      job.counts().add(new Counted(firstRow, tally));
    }
  }
}

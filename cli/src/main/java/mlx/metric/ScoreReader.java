package mlx.metric;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedSet;
import java.util.TreeSet;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;
import mlx.stats.Group;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;

/** Turns one partition of (actual, group, scores...) into batches, counting what it leaves out. */
final class ScoreReader {
  static final int MAX_GROUPS = 10_000;

  private static final int BATCH_SCORES = 1 << 19;
  private static final int NAMED_LABELS = 8;
  private static final int ACTUAL = 0;
  private static final int GROUP = 1;
  private static final int FIRST_SCORE = 2;

  /** A partition's rows. */
  record Part(List<ScoreBlock> batches, SkippedRows census) implements Serializable {}

  private final Outcome outcome;
  private final ScoreColumns.Form form;
  private final DataType actualType;
  private final DataType groupType;
  private final DataType scoreType;
  private final Map<Object, Integer> positions = new HashMap<>();
  private final SortedSet<String> outsideLabels = new TreeSet<>();
  private final double[] scores;

  ScoreReader(Outcome outcome, ScoreColumns.Form form, StructType schema) {
    this.outcome = outcome;
    this.form = form;
    this.actualType = schema.fields()[ACTUAL].dataType();
    this.groupType = schema.fields()[GROUP].dataType();
    this.scoreType = schema.fields()[FIRST_SCORE].dataType();
    this.scores = new double[outcome.width()];
  }

  Part read(Iterator<InternalRow> rows) {
    Map<Group, ScoreBlock.Builder> open = new HashMap<>();
    List<ScoreBlock> batches = new ArrayList<>();
    long noActual = 0;
    long noScore = 0;
    long outside = 0;
    while (rows.hasNext()) {
      InternalRow row = rows.next();
      double actual = actual(row);
      if (!Double.isFinite(actual)) {
        noActual++;
      } else if (!readScores(row)) {
        noScore++;
      } else {
        outside += outcome.task() == Task.CLASSIFY && actual == ScoreBlock.OUTSIDE ? 1 : 0;
        Group group = new Group(LabelReader.cell(row, GROUP, groupType));
        ScoreBlock.Builder builder =
            open.computeIfAbsent(group, key -> new ScoreBlock.Builder(scores.length));
        builder.add(actual, scores);
        if (builder.size() * scores.length >= BATCH_SCORES) {
          batches.add(builder.build(group));
          open.put(group, new ScoreBlock.Builder(scores.length));
        }
        requireFewGroups(open.size());
      }
    }
    open.forEach((group, builder) -> batches.add(builder.build(group)));
    batches.removeIf(batch -> batch.size() == 0);
    return new Part(
        batches, new SkippedRows(noActual, noScore, outside, List.copyOf(outsideLabels)));
  }

  static void requireFewGroups(int groups) {
    if (groups > MAX_GROUPS) {
      throw MlxException.badData(
          "--by gives more than " + Words.count(MAX_GROUPS, "group"),
          "Group by something coarser, such as a month or a rounded number.");
    }
  }

  private double actual(InternalRow row) {
    if (row.isNullAt(ACTUAL)) {
      return Double.NaN;
    }
    return outcome.task() == Task.REGRESS
        ? row.getDouble(ACTUAL)
        : position(row, ACTUAL, actualType);
  }

  private boolean readScores(InternalRow row) {
    int given = form == ScoreColumns.Form.EVERY_CLASS ? scores.length : 1;
    for (int k = 0; k < given; k++) {
      if (row.isNullAt(FIRST_SCORE + k)) {
        return false;
      }
    }
    if (form == ScoreColumns.Form.LABEL) {
      int predicted = position(row, FIRST_SCORE, scoreType);
      Arrays.setAll(scores, k -> k == predicted ? 1 : 0);
      return predicted != ScoreBlock.OUTSIDE;
    }
    for (int k = 0; k < given; k++) {
      scores[k] = row.getDouble(FIRST_SCORE + k);
      if (!Double.isFinite(scores[k])) {
        return false;
      }
    }
    if (form != ScoreColumns.Form.EVERY_CLASS) {
      double score = scores[0];
      int scored =
          form == ScoreColumns.Form.POSITIVE_CLASS
              ? outcome.positiveIndex()
              : 1 - outcome.positiveIndex();
      scores[scored] = score;
      scores[1 - scored] = 1 - score;
    }
    return true;
  }

  private int position(InternalRow row, int column, DataType type) {
    Object cell = Objects.requireNonNull(LabelReader.cell(row, column, type));
    Integer known = positions.get(cell);
    if (known != null) {
      return known;
    }
    String label = new Group(cell).label();
    int position = LabelReader.classOf(label, outcome.classes());
    if (positions.size() < MAX_GROUPS) {
      positions.put(cell, position);
    }
    if (position == ScoreBlock.OUTSIDE
        && outsideLabels.add(label)
        && outsideLabels.size() > NAMED_LABELS) {
      outsideLabels.remove(outsideLabels.last());
    }
    return position;
  }
}

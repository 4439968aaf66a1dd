package mlx.metric;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.NumberColumn;
import mlx.runtime.column.Reporter;
import mlx.runtime.column.TextColumn;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;
import mlx.runtime.parse.ValueParser;
import mlx.stats.Group;
import mlx.stats.GroupedTable;
import mlx.table.Cells;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;

/** Reads one partition of the {@link ScoreColumns#names} into a block for each group. */
public final class ScoreReader {
  static final int MAX_GROUPS = 10_000;
  private static final int NAMED_LABELS = 8;

  /** A partition's rows, and the count of those that could not be judged. */
  record ReadScores(List<ScoreBlock> blocks, SkippedRows skipped) implements Serializable {}

  private final class OpenBlock {
    final DoubleStream.Builder actual = DoubleStream.builder();
    final DoubleStream.Builder scored = DoubleStream.builder();
    final DoubleStream.Builder weights = DoubleStream.builder();
    final DoubleStream.Builder bounds = DoubleStream.builder();
    final LongStream.Builder rows = LongStream.builder();

    void add(Column[] columns, int row, double weight) {
      actual.add(columns[0].number(row));
      for (double score : scores) {
        scored.add(score);
      }
      for (int end = 0; end < layout.bounds().size(); end++) {
        bounds.add(columns[1 + layout.scores().size() + end].number(row));
      }
      if (layout.weight() != null) {
        weights.add(weight);
      }
      rows.add((long) columns[columns.length - 1].number(row));
    }

    ScoreBlock close(Group group) {
      return new ScoreBlock(
          group,
          actual.build().toArray(),
          scored.build().toArray(),
          layout.weight() == null ? null : weights.build().toArray(),
          layout.bounds().isEmpty() ? null : bounds.build().toArray(),
          rows.build().toArray());
    }
  }

  private final Outcome outcome;
  private final String place;
  private final ScoreColumns layout;
  private final ScoreColumns.Form form;
  private final List<DataType> types;
  private final Map<Object, Integer> positions = new HashMap<>();
  private final SortedSet<String> outsideLabels = new TreeSet<>();
  private final double[] scores;

  ScoreReader(String place, Outcome outcome, ScoreColumns layout, List<DataType> types) {
    this.place = place;
    this.outcome = outcome;
    this.layout = layout;
    this.form = layout.form();
    this.types = types;
    this.scores = new double[outcome.width()];
  }

  /** The column with its text read as numbers, which is missing where it is none. */
  public static Column numbers(Column column) {
    return column instanceof TextColumn
        ? column.map(
            ColumnType.NUMBER,
            Reporter.NONE,
            text -> ValueParser.ISO.parse(text.toString(), ColumnType.NUMBER))
        : column;
  }

  ReadScores read(Iterator<GroupedTable.GroupRows> batches) {
    Map<Group, OpenBlock> open = new HashMap<>();
    long noActual = 0;
    long noScore = 0;
    long outside = 0;
    while (batches.hasNext()) {
      GroupedTable.GroupRows rows = batches.next();
      Column[] columns = new Column[types.size()];
      Arrays.setAll(columns, c -> decoded(rows.batch().column(c), c));
      OpenBlock block = null;
      for (int row = 0; row < rows.batch().rows(); row++) {
        double actual = columns[0].number(row);
        if (!Double.isFinite(actual)) {
          noActual++;
        } else if (!readScores(columns, row)) {
          noScore++;
        } else if (weight(columns, row) > 0) {
          outside += outcome.task() == Task.CLASSIFY && actual == ScoreBlock.OUTSIDE ? 1 : 0;
          block =
              block == null ? open.computeIfAbsent(rows.group(), group -> new OpenBlock()) : block;
          block.add(columns, row, weight(columns, row));
        }
      }
      Group.requireAtMost(MAX_GROUPS, open.size());
    }
    List<ScoreBlock> blocks = new ArrayList<>();
    open.forEach((group, block) -> blocks.add(block.close(group)));
    return new ReadScores(
        blocks, new SkippedRows(noActual, noScore, outside, List.copyOf(outsideLabels)));
  }

  private double weight(Column[] columns, int row) {
    return layout.weight() == null
        ? 1
        : ScoreBlock.requireWeight(
            columns[columns.length - 2].number(row),
            layout.weight(),
            place,
            (long) columns[columns.length - 1].number(row));
  }

  /** The column at this position as numbers, with each label as the position of its class. */
  private Column decoded(Column column, int c) {
    if (c == 0 ? outcome.task() == Task.REGRESS : c > 1 || form != ScoreColumns.Form.LABEL) {
      return numbers(column);
    }
    return NumberColumn.compute(
        column.size(), row -> position(Cells.value(column, row, types.get(c))));
  }

  private boolean readScores(Column[] columns, int row) {
    for (int k = 0; k < layout.scores().size(); k++) {
      scores[k] = columns[k + 1].number(row);
      if (!Double.isFinite(scores[k])) {
        return false;
      }
    }
    double first = scores[0];
    if (form == ScoreColumns.Form.LABEL) {
      Arrays.setAll(scores, k -> k == first ? 1 : 0);
      return first != ScoreBlock.OUTSIDE;
    } else if (form != ScoreColumns.Form.EVERY_CLASS) {
      int scored =
          form == ScoreColumns.Form.POSITIVE_CLASS
              ? outcome.positiveIndex()
              : 1 - outcome.positiveIndex();
      scores[scored] = first;
      scores[1 - scored] = 1 - first;
    }
    return true;
  }

  private double position(@Nullable Object cell) {
    if (cell == null) {
      return Double.NaN;
    }
    Integer known = positions.get(cell);
    if (known != null) {
      return known;
    }
    String label = new Group(cell).label();
    int position = ScoreBlock.classOf(label, outcome.classes());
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

package mlx.runtime.score;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import mlx.core.Notes;
import mlx.runtime.common.Words;
import mlx.runtime.feature.Feature;
import mlx.runtime.model.ColumnProfile;
import mlx.runtime.model.Profile;
import mlx.runtime.model.RowSketch;
import org.apache.spark.sql.catalyst.InternalRow;

/** What scoring met that the user should hear of: gaps, new levels, strange values, known rows. */
public final class ScoringDiagnostics implements Serializable {
  private static final int FEWEST_TO_JUDGE = 10;

  private final PreparedInput.Layout layout;
  private final long[] flagged;
  private final Map<String, Column> columns = new LinkedHashMap<>();
  private final List<Overlap> overlaps = new ArrayList<>();
  private long rows;

  /** The counts for one column, taken from the first member that uses it. */
  private static final class Column implements Serializable {
    int member;
    int position;
    int firstUnknown = Integer.MAX_VALUE;
    boolean pooled;
    double low = Double.NEGATIVE_INFINITY;
    double high = Double.POSITIVE_INFINITY;
    long missing;
    long unseen;
    long outside;
  }

  /** How far the rows match one member's sketch of its training rows. */
  private static final class Overlap implements Serializable {
    final RowSketch sketch;
    final long[] sortedHashes;
    final Set<Long> met = new HashSet<>();
    long sameNumber;
    long sameRow;

    Overlap(RowSketch sketch) {
      this.sketch = sketch;
      this.sortedHashes = Arrays.stream(sketch.hashes()).sorted().toArray();
    }

    void add(long number, long hash) {
      int found = Arrays.binarySearch(sketch.rows(), number);
      if (found >= 0) {
        sameNumber++;
        sameRow += sketch.hashes()[found] == hash ? 1 : 0;
      }
      if (sketch.distinctive() && Arrays.binarySearch(sortedHashes, hash) >= 0) {
        met.add(hash);
      }
    }
  }

  /** An empty tally. */
  public ScoringDiagnostics(CompiledModel blend, PreparedInput.Layout layout, Profile profile) {
    this.layout = layout;
    flagged = new long[layout.flags().size()];
    for (int m = 0; m < blend.parts().size(); m++) {
      CompiledModel.Part part = blend.parts().get(m);
      overlaps.add(new Overlap(part.trainedOn()));
      for (int f = 0; f < part.features().size(); f++) {
        Feature feature = part.features().get(f);
        Column column = new Column();
        column.member = m;
        column.position = f;
        column.pooled = feature.pooled();
        if (feature.kind() == Feature.Kind.CATEGORY) {
          column.firstUnknown = feature.levels().size();
        }
        columns.putIfAbsent(feature.column(), column);
      }
    }
    for (ColumnProfile known : profile.columns()) {
      Column column = columns.get(known.column());
      if (column != null && !known.categorical() && known.low() < known.high()) {
        column.low = known.low();
        column.high = known.high();
      }
    }
  }

  public void addFlags(InternalRow row) {
    for (int i = 0; i < flagged.length; i++) {
      int ordinal = layout.flags().get(i).ordinal();
      flagged[i] += !row.isNullAt(ordinal) && row.getBoolean(ordinal) ? 1 : 0;
    }
  }

  /** Counts what is in some encoded rows. */
  public void add(CompiledModel.Rows chunk) {
    rows += chunk.rows().length;
    for (Column column : columns.values()) {
      boolean category = column.firstUnknown < Integer.MAX_VALUE;
      for (double value : chunk.batches().get(column.member).dense()[column.position]) {
        column.missing += Double.isNaN(value) ? 1 : 0;
        column.unseen += category && value >= column.firstUnknown ? 1 : 0;
        column.outside += value < column.low || value > column.high ? 1 : 0;
      }
    }
    for (int m = 0; m < overlaps.size(); m++) {
      for (int r = 0; r < chunk.rows().length; r++) {
        if (!Double.isNaN(chunk.actual()[r])) {
          overlaps.get(m).add(chunk.rows()[r], chunk.batches().get(m).hash(r, chunk.actual()[r]));
        }
      }
    }
  }

  /** Adds the counts of a tally of other rows. */
  public void add(ScoringDiagnostics other) {
    rows += other.rows;
    Arrays.setAll(flagged, i -> flagged[i] + other.flagged[i]);
    other.columns.forEach(
        (name, theirs) -> {
          Column mine = Objects.requireNonNull(columns.get(name));
          mine.missing += theirs.missing;
          mine.unseen += theirs.unseen;
          mine.outside += theirs.outside;
        });
    for (int m = 0; m < overlaps.size(); m++) {
      overlaps.get(m).sameNumber += other.overlaps.get(m).sameNumber;
      overlaps.get(m).sameRow += other.overlaps.get(m).sameRow;
      overlaps.get(m).met.addAll(other.overlaps.get(m).met);
    }
  }

  /** Whether the rows include some that a member learned from. */
  public boolean onTrainingRows() {
    return overlaps.stream()
        .anyMatch(o -> o.sketch.recognises(o.sameNumber, o.sameRow, o.met.size()));
  }

  /** Says what was met; {@code raw} is whether the input came with no steps of its own. */
  public void report(Notes notes, boolean raw) {
    for (int i = 0; i < flagged.length; i++) {
      if (flagged[i] > 0) {
        notes.note(Words.count(flagged[i], "row") + " had " + layout.flags().get(i).what());
      }
    }
    List<String> missing = new ArrayList<>();
    List<String> unseen = new ArrayList<>();
    List<String> strange = new ArrayList<>();
    columns.forEach(
        (name, column) -> {
          if (column.missing > 0) {
            missing.add(name + " (" + Words.count(column.missing, "row") + ")");
          }
          if (column.unseen > 0) {
            unseen.add(
                name
                    + " ("
                    + Words.count(column.unseen, "row")
                    + (column.pooled ? ", or rare" : "")
                    + ")");
          }
          long present = rows - column.missing;
          if (raw && present >= FEWEST_TO_JUDGE && 2 * column.outside > present) {
            strange.add(name);
          }
        });
    if (!missing.isEmpty()) {
      notes.note("scored with missing values: " + Words.list(missing));
    }
    if (!unseen.isEmpty()) {
      notes.note("scored with levels unseen in training: " + Words.list(unseen));
    }
    if (!strange.isEmpty()) {
      notes.warn(
          "most values of "
              + Words.list(strange)
              + " lie outside the range of training; if the input is prepared already, use --prepared");
    }
  }
}

package mlx.stats.describe;

import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.LongStream;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.stats.ColumnSketch;
import mlx.stats.Group;
import mlx.stats.ValueCounts;
import org.jspecify.annotations.Nullable;

/**
 * What {@code describe} says of one column in one group of rows.
 *
 * @param exact whether every value was counted; if not, the distinct count is an estimate, and the
 *     quartiles, levels and histogram come from a sample of the rows
 * @param numbers set for numbers, if any are present
 * @param span set for dates and timestamps, if any are present
 * @param levels the commonest values
 * @param histogram the rows in equal steps from the least value to the greatest; empty for text
 */
public record ColumnSummary(
    Group group,
    Field field,
    long rows,
    long missing,
    long distinct,
    boolean exact,
    @Nullable Numbers numbers,
    @Nullable Span span,
    List<Level> levels,
    List<Long> histogram) {
  private static final int LEVELS = 5;
  private static final int BARS = 10;

  /** Enough for a bar for each month, or for every two hours. */
  private static final int WHOLE_BARS = 12;

  /** Quartiles are interpolated, as R and pandas do by default. NaN is undefined. */
  public record Numbers(
      double mean, double sd, double min, double q25, double median, double q75, double max) {}

  /** The first and last of some dates or times. */
  public record Span(String earliest, String latest) {}

  /** A value and its rows. */
  public record Level(String value, long count) {}

  /** Summarises a sketch; {@code names} are the levels behind an indexed column's codes. */
  static ColumnSummary of(Group group, ColumnSketch sketch, List<String> names) {
    ColumnType kind = sketch.field.type();
    boolean exact = sketch.values.isExact();
    List<ValueCounts.Entry> entries = (exact ? sketch.values : sketch.sample).entries().toList();
    boolean ordered = Keys.isOrdered(kind) && names.isEmpty() && !entries.isEmpty();
    if (ordered) {
      entries = entries.stream().sorted(Comparator.comparingLong(ValueCounts.Entry::key)).toList();
    }
    long counted = entries.stream().mapToLong(ValueCounts.Entry::rows).sum();
    double scale = (double) sketch.present / counted;
    return new ColumnSummary(
        group,
        sketch.field,
        sketch.present + sketch.missing,
        sketch.missing,
        sketch.distinct(),
        exact,
        ordered && kind.isNumeric() ? numbers(sketch, entries, counted) : null,
        ordered && !kind.isNumeric()
            ? new Span(Keys.spell(sketch.least, kind), Keys.spell(sketch.most, kind))
            : null,
        levels(entries, kind, names, scale),
        ordered ? histogram(sketch, entries, scale) : List.of());
  }

  private static Numbers numbers(
      ColumnSketch sketch, List<ValueCounts.Entry> sorted, long counted) {
    ColumnType kind = sketch.field.type();
    double[] quartiles = new double[3];
    for (int q = 0; q < quartiles.length; q++) {
      double rank = (counted - 1) * (q + 1) / 4.0;
      double low = Keys.number(keyAt(sorted, (long) Math.floor(rank)), kind);
      double high = Keys.number(keyAt(sorted, (long) Math.ceil(rank)), kind);
      quartiles[q] = low == high ? low : low + (high - low) * (rank - Math.floor(rank));
    }
    return new Numbers(
        sketch.mean,
        Math.sqrt(sketch.squares / (sketch.present - 1)),
        Keys.number(sketch.least, kind),
        quartiles[0],
        quartiles[1],
        quartiles[2],
        Keys.number(sketch.most, kind));
  }

  private static long keyAt(List<ValueCounts.Entry> sorted, long rank) {
    int i = 0;
    for (long seen = sorted.get(0).rows(); seen <= rank; seen += sorted.get(i).rows()) {
      i++;
    }
    return sorted.get(i).key();
  }

  private static List<Level> levels(
      List<ValueCounts.Entry> entries, ColumnType kind, List<String> names, double scale) {
    if (kind == ColumnType.SPARSE || kind == ColumnType.OTHER) {
      return List.of();
    }
    Comparator<ValueCounts.Entry> commonest =
        Comparator.<ValueCounts.Entry>comparingLong(entry -> -entry.rows())
            .thenComparing(entry -> Objects.requireNonNullElse(entry.text(), ""))
            .thenComparingLong(ValueCounts.Entry::key);
    SortedSet<ValueCounts.Entry> top = new TreeSet<>(commonest);
    for (ValueCounts.Entry entry : entries) {
      // A value that a sample holds once says nothing of how common it is.
      if ((scale == 1 || entry.rows() > 1)
          && (top.size() < LEVELS || commonest.compare(entry, top.last()) < 0)) {
        top.add(entry);
        if (top.size() > LEVELS) {
          top.remove(top.last());
        }
      }
    }
    return top.stream()
        .map(entry -> new Level(label(entry, kind, names), Math.round(entry.rows() * scale)))
        .toList();
  }

  private static String label(ValueCounts.Entry entry, ColumnType kind, List<String> names) {
    if (kind == ColumnType.INTEGER && entry.key() >= 0 && entry.key() < names.size()) {
      return names.get((int) entry.key());
    }
    return Objects.requireNonNullElseGet(entry.text(), () -> Keys.spell(entry.key(), kind));
  }

  private static List<Long> histogram(
      ColumnSketch sketch, List<ValueCounts.Entry> entries, double scale) {
    ColumnType kind = sketch.field.type();
    double least = Keys.number(sketch.least, kind);

    double range = Keys.number(sketch.most, kind) - least;
    if (!Double.isFinite(range)) {
      return List.of();
    }
    // Whole numbers take whole steps, or some bars would cover more values than others.
    boolean whole = kind != ColumnType.NUMBER || range == 0;
    double step = whole ? Math.ceil((range + 1) / WHOLE_BARS) : range / BARS;
    long[] bars = new long[whole ? (int) Math.ceil((range + 1) / step) : BARS];
    for (ValueCounts.Entry entry : entries) {
      int bar = (int) ((Keys.number(entry.key(), kind) - least) / step);
      bars[Math.min(bars.length - 1, bar)] += entry.rows();
    }
    return LongStream.of(bars).mapToObj(rows -> Math.round(rows * scale)).toList();
  }
}

package mlx.chart;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import mlx.chart.LevelCounts.Level;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.common.Labels;
import mlx.spark.RowPartitions;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.catalyst.InternalRow;
import org.jspecify.annotations.Nullable;

/** The first pass over a table: which values the columns that divide a chart hold. */
final class GroupLevels {
  private static final int BINS = 20;
  private static final Pattern FIRST_NUMBER =
      Pattern.compile("^(\\D*?)((?<!\\w)-)?(\\d{1,3}(?:,\\d{3})+(?!\\d)|\\d+)(\\.\\d+)?");

  private final ChartSource source;
  private final List<Field> named;
  private final List<Field> measured;
  private final Counts counts;

  private record Counts(List<LevelCounts> levels, List<Distribution> numbers, long[] missing)
      implements Serializable {
    static Counts of(Iterator<InternalRow> rows, int named, int measured) {
      Counts counts =
          new Counts(
              Stream.generate(LevelCounts::new).limit(named).toList(),
              Stream.generate(() -> new Distribution(Distribution.CAPACITY))
                  .limit(measured)
                  .toList(),
              new long[named + measured]);
      rows.forEachRemaining(counts::add);
      return counts;
    }

    private void add(InternalRow row) {
      for (int i = 0; i < missing.length; i++) {
        boolean isLevel = i < levels.size();
        if (isLevel ? row.isNullAt(i) : Double.isNaN(Coordinates.read(row, i))) {
          missing[i]++;
        } else if (isLevel) {
          levels.get(i).add(row.getUTF8String(i), 1);
        } else {
          numbers.get(i - levels.size()).add(row.getDouble(i));
        }
      }
    }

    private void merge(Counts later) {
      for (int i = 0; i < missing.length; i++) {
        missing[i] += later.missing[i];
        if (i < levels.size()) {
          levels.get(i).merge(later.levels.get(i));
        } else {
          numbers.get(i - levels.size()).merge(later.numbers.get(i - levels.size()));
        }
      }
    }
  }

  /**
   * Counts the values of some columns, and of those that the spec divides the chart by.
   *
   * @param categories columns whose whole numbers are names, like a flight's
   * @param axes columns whose whole numbers are quantities, like an age
   */
  GroupLevels(ChartSource source, PlotSpec spec, List<Field> categories, List<Field> axes) {
    this.source = source;
    List<Field> all = new ArrayList<>(categories);
    Stream.concat(Stream.ofNullable(spec.by()), Stream.ofNullable(spec.facet())).forEach(all::add);
    all.addAll(axes);
    measured = all.stream().filter(f -> isContinuous(f, axes.contains(f))).distinct().toList();
    named = all.stream().filter(field -> !measured.contains(field)).distinct().toList();
    int levels = named.size();
    int numbers = measured.size();
    counts = Counts.of(List.<InternalRow>of().iterator(), levels, numbers);
    if (!all.isEmpty()) {
      Column[] keys =
          Stream.concat(
                  named.stream().map(Coordinates::name),
                  measured.stream().map(Coordinates::position))
              .toArray(Column[]::new);
      RowPartitions.map(source.rows().select(keys), rows -> Counts.of(rows, levels, numbers))
          .forEach(counts::merge);
    }
  }

  private static boolean isContinuous(Field field, boolean axis) {
    return field.type() == ColumnType.NUMBER
        || Coordinates.unit(field) != Unit.NUMBER
        || (axis && field.type() == ColumnType.INTEGER);
  }

  boolean isContinuous(Field field) {
    return measured.contains(field);
  }

  Distribution distribution(Field field) {
    return counts.numbers().get(measured.indexOf(field));
  }

  /** A series for each value of {@code --by}. */
  Groups series(PlotSpec spec) {
    return groups(spec.by(), Arrangement.MAX_SERIES);
  }

  /** A panel for each value of {@code --facet}. */
  Groups facets(PlotSpec spec) {
    return groups(spec.facet(), Arrangement.MAX_FACETS);
  }

  /** A group for each value, or where there are more than {@code limit}, bins or the commonest. */
  Groups groups(@Nullable Field field, int limit) {
    if (field == null) {
      return Groups.whole();
    }
    Groups groups = isContinuous(field) ? numbers(field, limit) : levels(field, limit);
    return source.levelsOf(field).map(groups::named).orElse(groups);
  }

  private Groups numbers(Field field, int limit) {
    Distribution values = distribution(field);
    boolean missing = counts.missing()[named.size() + measured.indexOf(field)] > 0;
    Column key = Coordinates.position(field);
    Unit unit = Coordinates.unit(field);
    double[] distinct = values.tally().values();
    if (values.exact() && distinct.length <= limit) {
      return Groups.ofValues(field.name(), key, unit, distinct, missing);
    }
    Bins bins = Bins.round(Math.min(BINS, limit / 2), values.range(), unit, values.whole());
    return Groups.ofBins(field.name(), key, bins, missing);
  }

  private Groups levels(Field field, int limit) {
    int column = named.indexOf(field);
    Column key = Coordinates.name(field);
    List<Level> kept = counts.levels().get(column).commonest(limit + 1, source.rows(), key);
    boolean others = kept.size() > limit;
    if (others) {
      kept = kept.subList(0, limit - 1);
      source.note(
          String.format(
              Locale.ROOT,
              "%s: all but the %,d commonest values are %s",
              field.name(),
              kept.size(),
              Groups.OTHER));
    }
    List<String> asSeen =
        kept.stream().sorted(Comparator.comparingLong(Level::first)).map(Level::name).toList();
    boolean text = field.type() == ColumnType.TEXT;
    List<String> sorted = text ? naturally(asSeen) : Labels.sorted(asSeen);
    boolean missing = counts.missing()[column] > 0;
    return Groups.ofLevels(field.name(), key, sorted, text ? asSeen : sorted, others, missing);
  }

  /** Sorts names by their first number where they start alike, so "[5,12)" precedes "[12,20)". */
  private static List<String> naturally(List<String> names) {
    record Key(String start, double number, String name) {}
    List<Key> keys = new ArrayList<>();
    for (String name : names) {
      Matcher found = FIRST_NUMBER.matcher(name);
      keys.add(
          found.find()
              ? new Key(
                  found.group(1),
                  Double.parseDouble(name.substring(found.end(1), found.end()).replace(",", "")),
                  name)
              : new Key(name, Double.NEGATIVE_INFINITY, name));
    }
    keys.sort(
        Comparator.comparing(Key::start, String.CASE_INSENSITIVE_ORDER)
            .thenComparingDouble(Key::number)
            .thenComparing(Key::name));
    return keys.stream().map(Key::name).toList();
  }
}

package mlx.chart;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.runtime.column.Batch;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.column.TextColumn;
import mlx.runtime.common.Labels;
import mlx.runtime.text.TermTable;
import org.jspecify.annotations.Nullable;

/** The first pass over a table: which values the columns that divide a chart hold. */
final class GroupLevels {
  /** The most levels of a column that this pass counts. */
  static final int CAPACITY = 10_000;

  private static final int BINS = 20;
  private static final Pattern FIRST_NUMBER =
      Pattern.compile("^(\\D*?)((?<!\\w)-)?(\\d{1,3}(?:,\\d{3})+(?!\\d)|\\d+)(\\.\\d+)?");

  private final ChartSource source;
  private final List<Field> named;
  private final List<Field> measured;
  private final List<AxisCounts> counts;

  /** One column's levels, in the order that the table first shows them, or else its numbers. */
  private static final class AxisCounts implements Serializable {
    private final TermTable levels = new TermTable();
    private final Distribution numbers = new Distribution(Distribution.CAPACITY);
    private boolean missing;

    private void add(Column column, boolean named) {
      TextColumn names = named ? Coordinates.names(column) : null;
      for (int row = 0; row < column.size(); row++) {
        double position = Coordinates.position(column, row);
        if (named ? column.isMissing(row) : Double.isNaN(position)) {
          missing = true;
        } else if (names == null) {
          numbers.add(position);
        } else if (levels.size() <= CAPACITY) {
          int code = names.codes()[row];
          levels.increase(
              levels.intern(0, names.bytes(), names.starts()[code], names.ends()[code]), 1);
        }
      }
    }

    static List<AxisCounts> of(Iterator<Batch> batches, int named, int all) {
      List<AxisCounts> counts = Stream.generate(AxisCounts::new).limit(all).toList();
      batches.forEachRemaining(
          batch ->
              IntStream.range(0, all).forEach(c -> counts.get(c).add(batch.column(c), c < named)));
      return counts;
    }

    static List<AxisCounts> merge(List<AxisCounts> counts, List<AxisCounts> later) {
      for (int c = 0; c < counts.size(); c++) {
        AxisCounts own = counts.get(c);
        own.missing |= later.get(c).missing;
        own.numbers.merge(later.get(c).numbers);
        if (own.levels.size() <= CAPACITY) {
          own.levels.add(later.get(c).levels);
        }
      }
      return counts;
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
    int width = levels + measured.size();
    named.forEach(Coordinates::requireNames);
    counts =
        all.isEmpty()
            ? List.of()
            : source
                .batches(Stream.concat(named.stream(), measured.stream()).toList())
                .reduce(part -> AxisCounts.of(part, levels, width), AxisCounts::merge);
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
    return counts.get(named.size() + measured.indexOf(field)).numbers;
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
    return groups.named(source.naming(field));
  }

  private Groups numbers(Field field, int limit) {
    Distribution values = distribution(field);
    boolean missing = counts.get(named.size() + measured.indexOf(field)).missing;
    Unit unit = Coordinates.unit(field);
    double[] distinct = values.frequencies().values();
    if (values.exact() && distinct.length <= limit) {
      return Groups.ofValues(field, distinct, missing);
    }
    Bins bins = Bins.round(Math.min(BINS, limit / 2), values.range(), unit, values.whole());
    return Groups.ofBins(field, bins, missing);
  }

  private Groups levels(Field field, int limit) {
    AxisCounts column = counts.get(named.indexOf(field));
    TermTable seen = column.levels;
    List<String> inOrder =
        seen.size() > CAPACITY
            ? source.commonest(field, limit + 1)
            : IntStream.range(0, seen.size()).mapToObj(seen::text).toList();
    List<Integer> kept = Groups.upTo(inOrder.size());
    if (seen.size() <= CAPACITY) {
      kept = kept.stream().sorted(Comparator.comparingLong(level -> -seen.count(level))).toList();
    }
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
    List<String> asSeen = kept.stream().sorted().map(inOrder::get).toList();
    boolean text = field.type() == ColumnType.TEXT;
    List<String> sorted = text ? naturally(asSeen) : Labels.sorted(asSeen);
    return Groups.ofLevels(field, sorted, text ? asSeen : sorted, others, column.missing);
  }

  /** Sorts names by their first number where they start alike, so "[5,12)" precedes "[12,20)". */
  private static List<String> naturally(List<String> names) {
    record NaturalKey(String start, double number, String name) {}
    List<NaturalKey> keys = new ArrayList<>();
    for (String name : names) {
      Matcher found = FIRST_NUMBER.matcher(name);
      keys.add(
          found.find()
              ? new NaturalKey(
                  found.group(1),
                  Double.parseDouble(name.substring(found.end(1), found.end()).replace(",", "")),
                  name)
              : new NaturalKey(name, Double.NEGATIVE_INFINITY, name));
    }
    keys.sort(
        Comparator.comparing(NaturalKey::start, String.CASE_INSENSITIVE_ORDER)
            .thenComparingDouble(NaturalKey::number)
            .thenComparing(NaturalKey::name));
    return keys.stream().map(NaturalKey::name).toList();
  }
}

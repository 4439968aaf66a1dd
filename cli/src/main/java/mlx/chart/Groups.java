package mlx.chart;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleToIntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.column.Reporter;

/**
 * A division of rows by one column, into a bounded number of bars, series or panels.
 *
 * @param key the column that {@code index} reads
 * @param positions where each group lies on a continuous axis; empty for text
 * @param tableOrder the groups as the table first shows them, for text that was already summarised
 */
record Groups(
    String title,
    Field key,
    Finder index,
    List<String> names,
    double[] positions,
    List<Integer> tableOrder) {
  static final String MISSING = "(missing)";
  static final String OTHER = "(other)";

  /** The column that is read where no values are needed: every table has it. */
  static final Field ANY = new Field(Field.ROW, ColumnType.INTEGER);

  /** Finds each row's group, or -1 for none. It is sent to the executors. */
  @FunctionalInterface
  interface Finder extends Serializable {
    int[] of(Column key);
  }

  /** One group of all rows. */
  static Groups whole() {
    return new Groups("", ANY, key -> new int[key.size()], List.of(""), new double[0], List.of(0));
  }

  /** A group for each of these levels, and then for all others and for missing values if asked. */
  static Groups ofLevels(
      Field field, List<String> sorted, List<String> asSeen, boolean others, boolean missing) {
    Map<String, Integer> indexes = new HashMap<>();
    sorted.forEach(level -> indexes.put(level, indexes.size()));
    List<String> names = new ArrayList<>(sorted);
    int other = append(names, OTHER, others);
    int absent = append(names, MISSING, missing);
    List<Integer> order = new ArrayList<>();
    asSeen.forEach(level -> order.add(indexes.getOrDefault(level, other)));
    IntStream.range(sorted.size(), names.size()).forEach(order::add);
    Finder index =
        key -> {
          Column found =
              Coordinates.names(key)
                  .map(
                      ColumnType.NUMBER,
                      Reporter.NONE,
                      level -> indexes.getOrDefault(level, other));
          return IntStream.range(0, key.size())
              .map(row -> key.isMissing(row) ? absent : (int) found.number(row))
              .toArray();
        };
    return new Groups(field.name(), field, index, names, new double[0], order);
  }

  /** A group for each of these rising values. */
  static Groups ofValues(Field field, double[] values, boolean missing) {
    List<String> names =
        new ArrayList<>(Arrays.stream(values).mapToObj(Coordinates.unit(field)::spell).toList());
    int absent = append(names, MISSING, missing);
    Finder index = key -> find(key, absent, value -> Arrays.binarySearch(values, value + 0.0));
    return new Groups(field.name(), field, index, names, values, upTo(names.size()));
  }

  static Groups ofBins(Field field, Bins bins, boolean missing) {
    List<String> names = new ArrayList<>(upTo(bins.count()).stream().map(bins::name).toList());
    int absent = append(names, MISSING, missing);
    double[] centres = IntStream.range(0, bins.count()).mapToDouble(bins::centre).toArray();
    return new Groups(
        field.name(),
        field,
        key -> find(key, absent, bins::indexOf),
        names,
        centres,
        upTo(names.size()));
  }

  private static int[] find(Column key, int absent, DoubleToIntFunction group) {
    return IntStream.range(0, key.size())
        .mapToDouble(row -> Coordinates.position(key, row))
        .mapToInt(value -> Double.isNaN(value) ? absent : group.applyAsInt(value))
        .toArray();
  }

  private static int append(List<String> names, String name, boolean wanted) {
    if (wanted) {
      names.add(name);
    }
    return wanted ? names.size() - 1 : -1;
  }

  static List<Integer> upTo(int size) {
    return IntStream.range(0, size).boxed().toList();
  }

  int size() {
    return names.size();
  }

  /** Whether a column divides the rows at all. */
  boolean divides() {
    return !title.isEmpty();
  }

  /** The order to draw in. A table with one row for each mark was arranged by its author. */
  List<Integer> order(boolean summarised) {
    return summarised ? tableOrder : upTo(size());
  }

  List<String> names(List<Integer> order) {
    return order.stream().map(names::get).toList();
  }

  /** The same groups under other names. */
  Groups named(UnaryOperator<String> naming) {
    return new Groups(
        title, key, index, names.stream().map(naming).toList(), positions, tableOrder);
  }
}

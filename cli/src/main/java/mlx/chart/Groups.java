package mlx.chart;

import static org.apache.spark.sql.functions.lit;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.unsafe.types.UTF8String;

/**
 * A division of rows by one column, into a bounded number of bars, series or panels.
 *
 * @param key the expression that {@code index} reads
 * @param positions where each group lies on a continuous axis; empty for text
 * @param tableOrder the groups as the table first shows them, for text that was already summarised
 */
record Groups(
    String title,
    Column key,
    Index index,
    List<String> names,
    double[] positions,
    List<Integer> tableOrder) {
  static final String MISSING = "(missing)";
  static final String OTHER = "(other)";

  /** Finds a row's group, or -1 for none. It is sent to the executors. */
  @FunctionalInterface
  interface Index extends Serializable {
    int of(InternalRow row, int ordinal);
  }

  /** One group of all rows. */
  static Groups whole() {
    return new Groups("", lit(0), (row, ordinal) -> 0, List.of(""), new double[0], List.of(0));
  }

  /** A group for each of these levels, and then for all others and for missing values if asked. */
  static Groups ofLevels(
      String title,
      Column key,
      List<String> sorted,
      List<String> asSeen,
      boolean others,
      boolean missing) {
    Map<UTF8String, Integer> indexes = new HashMap<>();
    sorted.forEach(level -> indexes.put(UTF8String.fromString(level), indexes.size()));
    List<String> names = new ArrayList<>(sorted);
    int other = append(names, OTHER, others);
    int absent = append(names, MISSING, missing);
    List<Integer> order = new ArrayList<>();
    asSeen.forEach(level -> order.add(indexes.getOrDefault(UTF8String.fromString(level), other)));
    IntStream.range(sorted.size(), names.size()).forEach(order::add);
    Index index =
        (row, at) -> row.isNullAt(at) ? absent : indexes.getOrDefault(row.getUTF8String(at), other);
    return new Groups(title, key, index, names, new double[0], order);
  }

  /** A group for each of these rising values. */
  static Groups ofValues(String title, Column key, Unit unit, double[] values, boolean missing) {
    List<String> names = new ArrayList<>(Arrays.stream(values).mapToObj(unit::spell).toList());
    int absent = append(names, MISSING, missing);
    Index index =
        (row, at) -> {
          double value = Coordinates.read(row, at);
          return Double.isNaN(value) ? absent : Arrays.binarySearch(values, value + 0.0);
        };
    return new Groups(title, key, index, names, values, upTo(names.size()));
  }

  static Groups ofBins(String title, Column key, Bins bins, boolean missing) {
    List<String> names = new ArrayList<>(upTo(bins.count()).stream().map(bins::name).toList());
    int absent = append(names, MISSING, missing);
    Index index =
        (row, at) -> {
          double value = Coordinates.read(row, at);
          return Double.isNaN(value) ? absent : bins.indexOf(value);
        };
    double[] centres = IntStream.range(0, bins.count()).mapToDouble(bins::centre).toArray();
    return new Groups(title, key, index, names, centres, upTo(names.size()));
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

  /** The same groups, with the codes of an indexed column shown as its levels. */
  Groups named(List<String> levels) {
    Map<String, String> byCode = new HashMap<>();
    levels.forEach(level -> byCode.put(Integer.toString(byCode.size()), level));
    List<String> shown = names.stream().map(code -> byCode.getOrDefault(code, code)).toList();
    return new Groups(title, key, index, shown, positions, tableOrder);
  }
}

package mlx.table;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import mlx.core.Notes;
import mlx.runtime.column.Field;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;

/** Makes column names fit for a table: present, and distinct even to Spark, which ignores case. */
public final class Names {
  private static final Pattern RANGE = Pattern.compile("(.*?)(\\d{1,9})\\.\\.\\1(\\d{1,9})");

  private Names() {}

  /** The name of a column that has none, from its index. */
  public static String byPosition(int index) {
    return "c" + (index + 1);
  }

  /** The names, with a number after any that repeats an earlier one. */
  public static List<String> distinct(List<String> names) {
    Set<String> given = names.stream().map(Names::fold).collect(Collectors.toSet());
    Set<String> taken = new HashSet<>();
    Map<String, Integer> copies = new HashMap<>();
    List<String> result = new ArrayList<>();
    for (String original : names) {
      String stem = original.isEmpty() ? byPosition(result.size()) : original;
      if (stem.equalsIgnoreCase(Field.ROW) && !stem.equals(Field.ROW)) {
        taken.add(Field.ROW);
      }
      String name = stem;
      while ((!name.equals(original) && given.contains(fold(name))) || !taken.add(fold(name))) {
        name = stem + "_" + (copies.merge(fold(stem), 1, Integer::sum) + 1);
      }
      result.add(name);
    }
    return result;
  }

  /** As {@link #distinct}, saying which names were changed. */
  public static List<String> distinct(List<String> names, String place, Notes notes) {
    List<String> result = distinct(names);
    List<String> changes =
        IntStream.range(0, names.size())
            .filter(i -> !names.get(i).equals(result.get(i)))
            .mapToObj(i -> "'" + names.get(i) + "' is now '" + result.get(i) + "'")
            .toList();
    if (!changes.isEmpty()) {
      notes.note(
          place + ": renamed empty or duplicate names (case is ignored): " + Words.list(changes));
    }
    return result;
  }

  /** The name for a column called {@code _row} that does not number the rows. */
  public static String displacedRow(List<String> names, String place, Notes notes) {
    List<String> all = new ArrayList<>(names);
    all.add("source_row");
    String name = distinct(all).get(names.size());
    notes.note(place + ": '_row' is not a rising row number, so it is now '" + name + "'");
    return name;
  }

  /** An input's names, with {@code _input} after any that is reserved for an output. */
  public static List<String> makingWay(List<String> names, Collection<String> outputs) {
    Set<String> reserved = outputs.stream().map(Names::fold).collect(Collectors.toSet());
    Set<String> taken =
        names.stream().map(Names::fold).collect(Collectors.toCollection(HashSet::new));
    List<String> result = new ArrayList<>();
    for (String original : names) {
      String name = original;
      if (reserved.contains(fold(name))) {
        while (reserved.contains(fold(name)) || !taken.add(fold(name))) {
          name += "_input";
        }
      }
      result.add(name);
    }
    return result;
  }

  public static String fold(String name) {
    return name.toLowerCase(Locale.ROOT);
  }

  /** The names in a {@code --names} list, where {@code c1..c26} stands for 26. */
  public static List<String> expand(String list) {
    List<String> names = new ArrayList<>();
    for (String item : Cols.split(list)) {
      Matcher range = RANGE.matcher(item.strip());
      if (!range.matches()) {
        names.add(Cols.unquote(item.strip()));
        continue;
      }
      int first = Integer.parseInt(range.group(2));
      int last = Integer.parseInt(range.group(3));
      if (last < first || names.size() + last - first >= Limits.COLUMNS) {
        throw MlxException.usage(
            "--names: the range '" + item + "' runs backwards or is too long",
            "Write it like c1..c26.");
      }
      String digits = "%0" + range.group(2).length() + "d";
      for (int i = first; i <= last; i++) {
        names.add(range.group(1) + String.format(Locale.ROOT, digits, i));
      }
    }
    if (!distinct(names).equals(names)) {
      throw MlxException.usage(
          "--names has an empty or repeated name", "Give each column its own.");
    }
    return names;
  }

  /** The names that the user gave, if there is one for each column. */
  public static List<String> given(String list, int columns, String place) {
    List<String> names = expand(list);
    if (names.size() != columns) {
      throw MlxException.badData(
          place + ": has " + Words.count(columns, "column") + ", but --names gives " + names.size(),
          "Give one name for each column.");
    }
    return names;
  }
}

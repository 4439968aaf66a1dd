package mlx.table.infer;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import mlx.runtime.parse.Markers;
import mlx.table.read.ReadOptions;

/**
 * The rows between a header's names and the values: units, questions, or the lower of two names.
 */
final class Subheadings {
  private static final int MOST = 2;
  private static final Pattern YEAR = Pattern.compile("(19|20)\\d\\d");

  private Subheadings() {}

  /** Those under the first line, were it a header. */
  static List<Heading.Line> of(List<Heading.Line> table, ReadOptions options) {
    Integer given = options.layout().headerRows();
    if (given != null) {
      return table.subList(1, Math.min(given, table.size()));
    } else if (options.earlier() != null) {
      // Every row of values must get a score, so only what training left out is left out.
      Set<String> known =
          new HashSet<>(
              Objects.requireNonNullElse(options.earlierConventions().subheadings(), List.of()));
      return table.stream()
          .skip(1)
          .takeWhile(line -> known.containsAll(texts(List.of(line))))
          .toList();
    }
    for (int count = 1; count <= MOST && count + 2 < table.size(); count++) {
      List<Heading.Line> lines = table.subList(1, count + 1);
      List<Heading.Line> body =
          table.subList(count + 1, Math.min(table.size(), Heading.ROWS_COMPARED));
      if (lines.stream().allMatch(line -> labels(line, table.get(0), body))) {
        return lines;
      }
    }
    return List.of();
  }

  /** The fields of the lines that are not blank. */
  static List<String> texts(List<Heading.Line> lines) {
    return lines.stream()
        .flatMap(line -> line.fields().stream())
        .map(String::strip)
        .filter(text -> !text.isEmpty())
        .distinct()
        .toList();
  }

  /**
   * Whether the line has no values, and has words where the rows below have values. One word, such
   * as "unknown", beside other text is more likely a row with gaps.
   */
  private static boolean labels(Heading.Line line, Heading.Line top, List<Heading.Line> body) {
    int width = top.fields().size();
    boolean grouped = IntStream.range(1, width).anyMatch(i -> isShared(top, line, i));
    if (width < 2
        || line.fields().size() != width
        || IntStream.range(0, width)
            .anyMatch(i -> line.family(i) > 0 && !(grouped && isYearOverOthers(line, i, body)))) {
      return false;
    }
    Map<Boolean, List<String>> byTyped =
        IntStream.range(0, width)
            .filter(i -> line.family(i) >= 0 && !Markers.USUAL.isMissing(line.field(i), true))
            .boxed()
            .collect(
                Collectors.partitioningBy(
                    i -> holdsValues(body, i, line),
                    Collectors.mapping(line::field, Collectors.toList())));
    long words = byTyped.getOrDefault(true, List.of()).stream().distinct().count();
    return words > 1 || (words == 1 && byTyped.getOrDefault(false, List.of()).isEmpty());
  }

  private static boolean isYearOverOthers(Heading.Line line, int i, List<Heading.Line> body) {
    return YEAR.matcher(line.field(i)).matches()
        && body.stream().filter(row -> YEAR.matcher(row.field(i)).matches()).count() * 2
            < body.size();
  }

  /** Quotes that the line itself does not have mark a field as text, whatever it looks like. */
  private static boolean holdsValues(List<Heading.Line> body, int i, Heading.Line line) {
    List<Heading.Line> filled =
        body.stream()
            .filter(row -> !row.field(i).isEmpty() && !Markers.USUAL.isMissing(row.field(i), true))
            .toList();
    return filled.size() > 1
        && filled.stream()
            .allMatch(
                row ->
                    row.family(i) > 0
                        && (line.quoted().get(i)
                            || !row.quoted().get(i)
                            || row.field(i).contains(",")));
  }

  /** Whether the name to the left stands over this column too, as a merged cell's does. */
  private static boolean isShared(Heading.Line top, Heading.Line lower, int i) {
    return !lower.field(i).isEmpty()
        && (top.field(i).isEmpty() || (i > 0 && top.field(i).equals(top.field(i - 1))));
  }

  /** The names, where one that stands over several columns is followed by each one's lower name. */
  static List<String> join(List<String> names, Heading.Line top, Heading.Line lower) {
    List<String> joined = new ArrayList<>();
    String over = "";
    for (int i = 0; i < names.size(); i++) {
      over = top.field(i).isEmpty() ? over : top.field(i);
      boolean shared =
          isShared(top, lower, i) || (i + 1 < names.size() && isShared(top, lower, i + 1));
      joined.add(shared ? (over + " " + lower.field(i)).strip() : names.get(i));
    }
    return joined;
  }
}

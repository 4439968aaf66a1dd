package mlx.table.infer;

import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.core.Notes;
import mlx.runtime.common.Labels;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.runtime.parse.Markers;
import mlx.runtime.parse.Numbers;
import mlx.table.Names;
import mlx.table.read.ReadOptions;
import org.jspecify.annotations.Nullable;

/**
 * What stands above a table's rows, worked out from its first records.
 *
 * @param titles the records to skip before the header, or before the rows if there is none
 * @param names the header's fields, or null if there is none
 * @param certain whether the types of the rows, or the user, confirm that it is a header
 * @param subheadings the lines between the names and the rows
 * @param level a field of the first row that recurs in its column, and so shows it to be no header
 */
public record Heading(
    int titles,
    @Nullable List<String> names,
    boolean certain,
    int width,
    List<Line> subheadings,
    @Nullable String level) {
  static final int ROWS_COMPARED = 100;
  private static final int MOST_TITLES = 30;

  /** A heading with nothing between its names and its rows. */
  public Heading(int titles, @Nullable List<String> names, boolean certain, int width) {
    this(titles, names, certain, width, List.of(), null);
  }

  /**
   * One of the first records.
   *
   * @param quoted the fields that are in quotes
   * @param beforeGap whether a blank line follows it
   */
  public record Line(List<String> fields, BitSet quoted, boolean beforeGap) {
    long filled() {
      return fields.stream().filter(field -> !field.isBlank()).count();
    }

    public String field(int i) {
      return i < fields.size() ? fields.get(i).strip() : "";
    }

    /** Numbers, truths and dates each have their own; text is 0, and a missing value -1. */
    int family(int i) {
      String field = field(i);
      if (field.isEmpty() || Markers.USUAL.isMissing(field, false)) {
        return -1;
      }
      int kinds = Kinds.of(field);
      boolean digits = (kinds & (Kinds.NUMBER | Numbers.READABLE)) != 0;
      return digits ? 1 : (kinds & Kinds.BOOLEAN) != 0 ? 2 : (kinds & Kinds.DATE) != 0 ? 3 : 0;
    }
  }

  /** How many columns speak for a first row being names, and how many for it being values. */
  private record Votes(int names, int values) {}

  /** The commonest number of fields, and of several such the first. */
  public static int usualWidth(List<Line> lines) {
    Map<Integer, Long> counts =
        lines.stream()
            .collect(
                Collectors.groupingBy(
                    line -> line.fields().size(), LinkedHashMap::new, Collectors.counting()));
    return counts.entrySet().stream()
        .max(Map.Entry.comparingByValue())
        .map(Map.Entry::getKey)
        .orElse(1);
  }

  /** From lines that are not blank, of which there is at least one. */
  public static Heading detect(List<Line> lines, ReadOptions options) {
    ReadOptions.Layout layout = options.layout();
    boolean tall = Objects.requireNonNullElse(layout.headerRows(), 1) > 1;
    int titles = layout.skip() != null || tall ? 0 : titles(lines, options);
    List<Line> all = lines.subList(titles, lines.size());
    List<Line> subheadings = Subheadings.of(all, options);
    List<Line> table = without(subheadings, all);
    Line first = table.get(0);
    boolean known = hasKnownNames(first, options);
    Boolean given = layout.headerRows() != null ? Boolean.TRUE : layout.header();
    if (!(given != null ? given : known || isHeader(table, expectsNone(options)))) {
      boolean byLevel = given == null && !expectsNone(options) && votes(table).values() == 0;
      int width = options.badRows() != null ? usualWidth(table) : first.fields().size();
      return new Heading(titles, null, false, width, List.of(), byLevel ? level(table) : null);
    }
    List<String> names =
        IntStream.range(0, first.fields().size())
            .mapToObj(i -> first.quoted().get(i) ? first.fields().get(i) : first.field(i))
            .toList();
    return new Heading(
        titles,
        subheadings.isEmpty() ? names : Subheadings.join(names, first, subheadings.get(0)),
        known || votes(table).names() > 0,
        names.size(),
        subheadings,
        null);
  }

  private static List<Line> without(List<Line> subheadings, List<Line> table) {
    return Stream.concat(Stream.of(table.get(0)), table.stream().skip(1L + subheadings.size()))
        .toList();
  }

  /** The lines that the names and subheadings take. */
  public int lines() {
    return names == null ? 0 : 1 + subheadings.size();
  }

  /** Says what was guessed of the lines that could have been rows, or could have been names. */
  void report(Notes notes, String file, ReadOptions options) {
    ReadOptions.Layout layout = options.layout();
    if (layout.headerRows() != null) {
      return;
    }
    if (!subheadings.isEmpty()) {
      notes.note(
          "%s: took %s under the names as part of the header (%s); --header-rows overrides"
              .formatted(
                  file,
                  Words.count(subheadings.size(), "row"),
                  quoted(Subheadings.texts(subheadings))));
    } else if (level != null) {
      notes.note(
          "%s: has no header, since the first row's %s recurs in its column; --header overrides"
              .formatted(file, Words.quote(level)));
    } else if (names != null && !certain && layout.names() != null && layout.header() == null) {
      notes.warn(
          "%s: --names replaced the first row (%s), which may be data; --header or --no-header settles it"
              .formatted(file, quoted(names)));
    }
  }

  private static String quoted(List<String> texts) {
    return Words.list(texts.stream().map(Words::quote).toList());
  }

  private static boolean expectsNone(ReadOptions options) {
    return options.earlier() != null && !options.earlier().reading().header();
  }

  private static boolean hasKnownNames(Line first, ReadOptions options) {
    Set<String> known = new HashSet<>();
    options.earlierTypes().keySet().forEach(name -> known.add(Labels.fold(name)));
    options.earlierConventions().replaced().forEach(name -> known.add(Labels.fold(name)));
    if (options.layout().names() != null) {
      Names.expand(options.layout().names()).forEach(name -> known.add(Labels.fold(name)));
    }
    long matches = first.fields().stream().map(Labels::fold).filter(known::contains).count();
    // A scoring file may have any number of columns beside those of training.
    boolean expected = options.earlier() != null && !expectsNone(options);
    return matches * 2 > first.fields().size()
        || (expected && matches > 0 && matches * 2 >= known.size());
  }

  /** Titles are sparse lines, and are believed only if a header follows or they are comments. */
  private static int titles(List<Line> lines, ReadOptions options) {
    int width =
        lines.size() > MOST_TITLES * 2
            ? usualWidth(lines)
            : usualWidth(lines.subList(lines.size() / 2, lines.size()));
    long fullest =
        lines.stream()
            .filter(line -> line.fields().size() == width)
            .mapToLong(Line::filled)
            .max()
            .orElse(0);
    int titles = 0;
    while (titles < Math.min(MOST_TITLES, lines.size() - 1)
        && isTitle(lines.get(titles), width, fullest)) {
      titles++;
    }
    List<Line> table = lines.subList(titles, lines.size());
    List<Line> above = lines.subList(0, titles);
    long regular = table.stream().filter(line -> line.fields().size() == width).count();
    if (titles == 0 || table.get(0).fields().size() != width || regular * 2 <= table.size()) {
      return 0;
    }
    boolean evident =
        above.stream()
                .allMatch(
                    line -> line.filled() == 1 && (Kinds.of(line.field(0)) & Kinds.NUMBER) == 0)
            || above.get(titles - 1).beforeGap();
    boolean comments = above.stream().allMatch(Heading::isComment);
    return comments
            || votes(without(Subheadings.of(table, options), table)).names() > 0
            || (evident && table.size() > 1 && isHeader(table, false))
        ? titles
        : 0;
  }

  private static boolean isComment(Line line) {
    return line.field(0).startsWith("#") && !line.quoted().get(0);
  }

  private static boolean isTitle(Line line, int width, long fullest) {
    if (line.fields().size() != width) {
      return isComment(line)
          || line.beforeGap()
          || line.filled() * 2 <= fullest
          || line.fields().size() < width;
    }
    boolean lone = line.filled() == 1 && fullest > 1 && (width > 2 || !line.field(0).isEmpty());
    return lone || line.filled() * 2 < fullest;
  }

  private static boolean isHeader(List<Line> table, boolean expectsNone) {
    Line first = table.get(0);
    Votes votes = votes(table);
    if (votes.names() > 0 || isSeries(first, table)) {
      return true;
    }
    if (votes.values() > 0 || expectsNone) {
      return false;
    }
    if (table.size() == 1) {
      return IntStream.range(0, first.fields().size())
          .noneMatch(i -> !first.quoted().get(i) && (Kinds.of(first.field(i)) & Kinds.NUMBER) != 0);
    }
    // With text alone, a first row is taken for names unless it is like the rows below.
    return level(table) == null;
  }

  /**
   * The first row's first field that recurs in its column, as one of a few levels or as all of them
   * do.
   */
  private static @Nullable String level(List<Line> table) {
    Line first = table.get(0);
    int width = first.fields().size();
    // A line that repeats the whole of the first may be the header of a second file.
    List<Line> below =
        table.stream()
            .skip(1)
            .filter(line -> width == 1 || !line.fields().equals(first.fields()))
            .toList();
    int recurring = 0;
    for (int i = 0; i < width; i++) {
      int column = i;
      Map<String, Long> counts =
          below.stream()
              .collect(Collectors.groupingBy(line -> line.field(column), Collectors.counting()));
      long again = first.family(i) < 0 ? 0 : counts.getOrDefault(first.field(i), 0L);
      // A survey's tick box holds its own name, or nothing.
      boolean tickBox = counts.size() == 2 && counts.containsKey("");
      recurring += again > 0 && !tickBox ? 1 : 0;
      if (again > 0
          && !tickBox
          && ((recurring == width && width > 1)
              || counts.size() * 2 <= table.size()
              || again * 4 >= below.size())) {
        return first.field(i);
      }
    }
    return null;
  }

  private static Votes votes(List<Line> table) {
    Line first = table.get(0);
    List<Line> below =
        table.stream()
            .skip(1)
            .limit(ROWS_COMPARED)
            .filter(line -> !line.fields().equals(first.fields()))
            .toList();
    int names = 0;
    int values = 0;
    for (int i = 0; i < first.fields().size(); i++) {
      int own = first.family(i);
      int seen = 0;
      int typed = 0;
      int alike = 0;
      boolean quotedBelow = false;
      for (Line line : below) {
        int family = line.family(i);
        seen += family >= 0 ? 1 : 0;
        typed += family > 0 ? 1 : 0;
        alike += family == own ? 1 : 0;
        quotedBelow |= line.quoted().get(i);
      }
      boolean setApart =
          first.quoted().get(i) && !quotedBelow && first.field(i).chars().noneMatch(c -> c == ',');
      if (own >= 0 && seen > 0 && typed == seen && (alike == 0 || setApart)) {
        names++;
      } else if (own > 0 && alike * 2 > seen) {
        values++;
      }
    }
    return new Votes(names, values);
  }

  /** Names such as 2019, 2020, 2021, or the 0, 1, 2 that pandas gives. */
  private static boolean isSeries(Line first, List<Line> table) {
    long[] numbers =
        first.fields().stream()
            .map(String::strip)
            .filter(field -> field.matches("\\d{1,4}"))
            .mapToLong(Long::parseLong)
            .toArray();
    boolean years =
        numbers.length >= 2 && numbers[0] >= 1800 && numbers[numbers.length - 1] <= 2200;
    boolean indices = numbers.length >= 3 && numbers[0] == 0 && numbers.length == first.filled();
    return table.size() > 1
        && (years || indices)
        && IntStream.range(1, numbers.length).allMatch(i -> numbers[i] == numbers[i - 1] + 1);
  }

  /** The columns' names, from the user, the header, an earlier reading or their positions. */
  public TextFile.Shape shape(ReadOptions options, String place, String description) {
    List<String> own = Objects.requireNonNullElse(names, List.of());
    String described = description + (names == null ? ", no header" : ", header");
    if (options.layout().names() != null) {
      return new TextFile.Shape(
          Names.given(options.layout().names(), width, place), own, names != null, described);
    }
    return new TextFile.Shape(
        names != null ? renamed(own, options) : unnamed(options, place),
        List.of(),
        names != null,
        described);
  }

  /** The header, with the names that took the place of its own in training. */
  public static List<String> renamed(List<String> header, ReadOptions options) {
    List<String> replaced = Names.distinct(options.earlierConventions().replaced());
    if (options.earlier() == null || replaced.isEmpty()) {
      return header;
    }
    List<String> trained = options.earlier().reading().names();
    if (Collections.disjoint(header, replaced) || new HashSet<>(trained).containsAll(header)) {
      return header;
    }
    Map<String, String> renames = new HashMap<>();
    for (int i = 0; i < Math.min(replaced.size(), trained.size()); i++) {
      renames.put(replaced.get(i), trained.get(i));
    }
    return Names.distinct(header).stream().map(name -> renames.getOrDefault(name, name)).toList();
  }

  private List<String> unnamed(ReadOptions options, String place) {
    ReadOptions.Earlier earlier = options.earlier();
    if (earlier == null) {
      return IntStream.range(0, width).mapToObj(Names::byPosition).toList();
    }
    List<String> all = earlier.reading().names();
    List<String> needed = all.stream().filter(name -> !earlier.optional().contains(name)).toList();
    if (all.size() != width && needed.size() != width) {
      throw MlxException.badData(
          place
              + ": has no header and "
              + Words.count(width, "column")
              + ", where the training data had "
              + all.size(),
          "Name its columns first, with mlx ingest --names.");
    }
    return all.size() == width ? all : needed;
  }
}

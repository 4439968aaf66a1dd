package mlx.view;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.IntStream;
import mlx.core.Caller;
import mlx.core.Grid;
import mlx.runtime.common.Words;
import org.fusesource.jansi.Ansi;
import org.jline.utils.WCWidth;
import org.jspecify.annotations.Nullable;

/**
 * Lays a grid out in aligned columns. On a terminal it is fitted to the width, first by shortening
 * text and then by leaving out the last columns; anywhere else nothing is left out.
 */
public final class TextTable {
  private static final String GAP = "  ";
  private static final String CUT = "…";
  private static final String MISSING = "-";
  private static final int NARROWEST_TEXT = 14;

  /** A column's header and cells, formatted; null is a missing value. */
  private record AlignedColumn(
      String name, List<@Nullable String> cells, boolean numeric, int width) {
    AlignedColumn narrowed(int limit) {
      return numeric || width <= limit ? this : new AlignedColumn(name, cells, false, limit);
    }
  }

  private TextTable() {}

  /** The grid's lines, fitted and coloured where the caller is at a terminal. */
  public static String render(Grid grid, Caller caller) {
    return render(grid, 0, caller);
  }

  /** The same, but the columns before the one at {@code essential} are the first to be left out. */
  static String render(Grid grid, int essential, Caller caller) {
    List<AlignedColumn> all =
        IntStream.range(0, grid.columns().size()).mapToObj(i -> format(grid, i)).toList();
    int room = caller.terminal().out() ? caller.terminal().width() : Integer.MAX_VALUE;
    SortedSet<Integer> chosen = choose(all, essential, room);
    List<AlignedColumn> shown = fit(chosen.stream().map(all::get).toList(), room);
    StringBuilder text = new StringBuilder();
    line(text, shown, AlignedColumn::name, caller.colour(), true);
    for (int i = 0; i < grid.rows().size(); i++) {
      int row = i;
      line(text, shown, column -> column.cells().get(row), caller.colour(), false);
    }
    if (shown.size() < all.size()) {
      List<String> rest =
          IntStream.range(0, all.size())
              .filter(i -> !chosen.contains(i))
              .mapToObj(i -> all.get(i).name())
              .toList();
      String more = CUT + " " + Words.count(rest.size(), "more column") + ": " + Words.list(rest);
      text.append(faint(cut(more, room), caller.colour())).append('\n');
    }
    return text.toString();
  }

  private static AlignedColumn format(Grid grid, int column) {
    List<@Nullable Object> values = new ArrayList<>();
    grid.rows().forEach(row -> values.add(row.get(column)));
    Rounding rounding = Rounding.of(values);
    List<@Nullable String> cells = new ArrayList<>();
    String name = Words.printable(grid.columns().get(column));
    int width = width(name);
    for (Object value : values) {
      String cell = value == null ? null : Words.printable(rounding.format(value));
      cells.add(cell);
      width = Math.max(width, width(Objects.requireNonNullElse(cell, MISSING)));
    }
    boolean numeric =
        values.stream().anyMatch(Number.class::isInstance)
            && values.stream().allMatch(value -> value == null || value instanceof Number);
    return new AlignedColumn(name, cells, numeric, width);
  }

  /**
   * The positions of those that have room: the essential one, the first, and on from the former.
   */
  private static SortedSet<Integer> choose(List<AlignedColumn> columns, int essential, int room) {
    int[] wanted =
        IntStream.concat(
                IntStream.of(essential, 0),
                IntStream.range(0, columns.size()).map(i -> (essential + i) % columns.size()))
            .distinct()
            .limit(columns.size())
            .toArray();
    SortedSet<Integer> chosen = new TreeSet<>();
    long used = -GAP.length();
    for (int position : wanted) {
      used += GAP.length() + columns.get(position).narrowed(NARROWEST_TEXT).width();
      if (used > room && !chosen.isEmpty()) {
        break;
      }
      chosen.add(position);
    }
    return chosen;
  }

  private static List<AlignedColumn> fit(List<AlignedColumn> kept, int room) {
    if (total(narrowed(kept, NARROWEST_TEXT)) > room) {
      AlignedColumn first = kept.get(0);
      return List.of(
          new AlignedColumn(first.name(), first.cells(), first.numeric(), Math.max(1, room)));
    }
    int limit = Math.min(room, kept.stream().mapToInt(AlignedColumn::width).max().orElse(0));
    while (total(narrowed(kept, limit)) > room) {
      limit--;
    }
    return narrowed(kept, limit);
  }

  private static List<AlignedColumn> narrowed(List<AlignedColumn> columns, int limit) {
    return columns.stream().map(column -> column.narrowed(limit)).toList();
  }

  private static long total(List<AlignedColumn> columns) {
    return columns.stream().mapToLong(column -> GAP.length() + column.width()).sum() - GAP.length();
  }

  private static void line(
      StringBuilder text,
      List<AlignedColumn> columns,
      Function<AlignedColumn, @Nullable String> cells,
      boolean colour,
      boolean header) {
    int owed = 0;
    for (AlignedColumn column : columns) {
      String value = cells.apply(column);
      String cell = cut(Objects.requireNonNullElse(value, MISSING), column.width());
      int padding = column.width() - width(cell);
      owed += column.numeric() ? padding : 0;
      if (!cell.isEmpty()) {
        text.append(" ".repeat(owed));
        text.append(header ? heading(cell, colour) : value == null ? faint(cell, colour) : cell);
        owed = 0;
      }
      owed += GAP.length() + (column.numeric() ? 0 : padding);
    }
    text.append('\n');
  }

  private static String heading(String text, boolean colour) {
    return colour ? new Ansi().bold().fgCyan().a(text).reset().toString() : text;
  }

  /** The text, dimmed if colour is wanted. */
  static String faint(String text, boolean colour) {
    return colour ? new Ansi().a(Ansi.Attribute.INTENSITY_FAINT).a(text).reset().toString() : text;
  }

  /** The columns that the text takes up on a terminal. */
  public static int width(String text) {
    return text.codePoints().map(c -> Math.max(0, WCWidth.wcwidth(c))).sum();
  }

  /** The text, ending in an ellipsis if it is wider than {@code room}. */
  public static String cut(String text, int room) {
    if (width(text) <= room) {
      return text;
    }
    int end = 0;
    int used = CUT.length();
    while ((used += Math.max(0, WCWidth.wcwidth(text.codePointAt(end)))) <= room) {
      end = text.offsetByCodePoints(end, 1);
    }
    return text.substring(0, end) + CUT;
  }
}

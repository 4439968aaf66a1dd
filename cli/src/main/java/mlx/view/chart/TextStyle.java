package mlx.view.chart;

import java.util.Collection;
import java.util.List;
import mlx.core.Caller;
import mlx.runtime.common.Words;
import mlx.view.TextTable;
import org.fusesource.jansi.Ansi;
import org.jline.utils.AttributedString;

/** The width and colours of a chart in text. */
record TextStyle(Caller caller, Palette palette) {
  /** The nearest of a terminal's 256 colours to the first of {@link Palette}'s. */
  private static final List<Integer> COLOURS = List.of(32, 214, 36, 175, 117, 166, 99, 227, 125);

  int width() {
    return Math.max(30, Math.min(120, caller.terminal().width()));
  }

  String heading(String text) {
    String line = fit(text, width());
    return (caller.colour() ? new Ansi().bold().a(line).reset().toString() : line) + "\n";
  }

  /** The text in a series' colour, where there is colour. */
  String paint(String text, String series) {
    int colour = COLOURS.get(palette.indexOf(series) % COLOURS.size());
    return caller.colour() ? new Ansi().fg(colour).a(text).reset().toString() : text;
  }

  /** Whether colour alone tells the series apart. */
  boolean distinguishes() {
    return palette.names().size() <= (caller.colour() ? COLOURS.size() : 1);
  }

  static int columns(String text) {
    return TextTable.width(Words.printable(text));
  }

  static int widest(Collection<String> texts) {
    return texts.stream().mapToInt(TextStyle::columns).max().orElse(0);
  }

  /** The text, printable and in no more than so many columns. */
  static String fit(String text, int columns) {
    AttributedString whole = new AttributedString(Words.printable(text));
    int length = whole.columnLength();
    int side = Math.max(0, (columns - 2) / 2);
    return length <= columns
        ? whole.toString()
        : whole.columnSubSequence(0, side) + "…" + whole.columnSubSequence(length - side, length);
  }

  /** The text at the right of exactly so many columns. */
  static String right(String text, int columns) {
    String shown = fit(text, columns);
    return " ".repeat(Math.max(0, columns - columns(shown))) + shown;
  }
}

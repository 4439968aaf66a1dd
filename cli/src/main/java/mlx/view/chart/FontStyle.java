package mlx.view.chart;

import java.awt.Font;
import java.awt.font.FontRenderContext;
import java.text.BreakIterator;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import mlx.runtime.common.Words;

/** The styles of text in a chart, and how much room a text takes in each. */
enum FontStyle {
  TITLE(20, true),
  HEADING(13, true),
  AXIS(14, false),
  LABEL(13, false),
  SMALL(11, false);

  private static final FontRenderContext FRACTIONAL = new FontRenderContext(null, true, true);
  private static final int MAX_LENGTH = 400;

  final int size;
  final boolean bold;

  FontStyle(int size, boolean bold) {
    this.size = size;
    this.bold = bold;
  }

  /** A logical font, which borrows from any installed one for the letters that it lacks. */
  Font awtFont() {
    return new Font(Font.SANS_SERIF, bold ? Font.BOLD : Font.PLAIN, size);
  }

  Canvas.Pen at(Canvas.Anchor anchor) {
    return new Canvas.Pen(this, anchor, Palette.INK, 0);
  }

  double height() {
    return Math.ceil(size * 1.22);
  }

  /** From the middle of a line down to its baseline. */
  double baselineOffset() {
    return size * 0.36;
  }

  /** A letter that no font here has gets a full square, since an SVG's viewer may well have it. */
  double width(String text) {
    Font font = awtFont();
    double width = font.getStringBounds(text, FRACTIONAL).getWidth();
    return width + text.codePoints().filter(c -> !font.canDisplay(c)).count() * 0.45 * size;
  }

  double widest(Collection<String> texts) {
    return texts.stream().mapToDouble(text -> width(printable(text))).max().orElse(0);
  }

  /** The text on one line. It loses its middle, as long names tend to differ at their ends. */
  String fit(String text, double width) {
    String whole = printable(text);
    int kept = whole.codePointCount(0, whole.length());
    String shown = whole;
    while (kept > 0 && width(shown) > width) {
      kept = Math.min(kept - 1, (int) (kept * (0.05 + width / width(shown))));
      shown = ends(whole, Math.max(0, kept));
    }
    return shown;
  }

  /** The text on up to so many lines. */
  List<String> wrap(String text, double width, int maxLines) {
    List<String> lines = new ArrayList<>();
    String rest = printable(text);
    while (lines.size() < maxLines - 1 && width(rest) > width) {
      int end = lastBreak(BreakIterator.getLineInstance(Locale.ROOT), rest, width);
      end = end > 0 ? end : lastBreak(BreakIterator.getCharacterInstance(Locale.ROOT), rest, width);
      if (end == 0) {
        break;
      }
      lines.add(rest.substring(0, end).stripTrailing());
      rest = rest.substring(end);
    }
    lines.add(fit(rest, width));
    return lines;
  }

  private int lastBreak(BreakIterator breaks, String text, double width) {
    // A column's name may break after an underscore, as a word does after a hyphen.
    breaks.setText(text.replace('_', '-'));
    int fits = 0;
    for (int end = breaks.next();
        end != BreakIterator.DONE && width(text.substring(0, end).stripTrailing()) <= width;
        end = breaks.next()) {
      fits = end;
    }
    return fits;
  }

  private static String printable(String text) {
    boolean brief = text.codePointCount(0, text.length()) <= MAX_LENGTH;
    return Words.printable(brief ? text : ends(text, MAX_LENGTH));
  }

  private static String ends(String text, int kept) {
    return text.substring(0, text.offsetByCodePoints(0, kept / 2))
        + "…"
        + text.substring(text.offsetByCodePoints(text.length(), kept / 2 - kept));
  }
}

package mlx.view.chart;

import java.awt.Color;
import java.awt.Shape;
import java.awt.geom.Ellipse2D;
import java.awt.geom.PathIterator;
import java.util.HexFormat;
import java.util.Locale;
import mlx.view.Markup;

/** Draws into SVG that has no ids and refers to nothing, so a page can hold several charts. */
final class SvgCanvas implements Canvas {
  private final StringBuilder body = new StringBuilder();

  @Override
  public void fill(Shape shape, Color colour) {
    path(shape, paint("fill", colour));
  }

  @Override
  public void draw(Shape shape, Stroke stroke) {
    path(
        shape,
        " fill=\"none\""
            + paint("stroke", stroke.colour())
            + (" stroke-width=\"" + number(stroke.width()) + '"')
            + (stroke.dashed() ? " stroke-dasharray=\"" + Stroke.DASH + '"' : ""));
  }

  private void path(Shape shape, String style) {
    body.append("<path").append(style).append(" d=\"");
    if (shape instanceof Ellipse2D dot) {
      // Two arcs are a quarter of the size of four curves, and a scatter plot has thousands.
      String arc = "a" + pair(dot.getWidth() / 2, dot.getHeight() / 2) + " 0 0 0 ";
      body.append('M').append(pair(dot.getX(), dot.getCenterY()));
      body.append(arc).append(pair(dot.getWidth(), 0));
      body.append(arc).append(pair(-dot.getWidth(), 0));
    } else {
      double[] at = new double[6];
      for (PathIterator path = shape.getPathIterator(null); !path.isDone(); path.next()) {
        body.append(segment(path.currentSegment(at), at));
      }
    }
    body.append("\"/>\n");
  }

  private static String segment(int kind, double[] at) {
    String point = pair(at[0], at[1]);
    return switch (kind) {
      case PathIterator.SEG_MOVETO -> "M" + point;
      case PathIterator.SEG_LINETO -> "L" + point;
      case PathIterator.SEG_QUADTO -> "Q" + point + " " + pair(at[2], at[3]);
      case PathIterator.SEG_CUBICTO ->
          "C" + point + " " + pair(at[2], at[3]) + " " + pair(at[4], at[5]);
      default -> "Z";
    };
  }

  @Override
  public void text(String text, double x, double y, Pen pen) {
    body.append(
            "<text x=\"" + number(x) + "\" y=\"" + number(y + pen.font().baselineOffset()) + '"')
        .append(" font-size=\"" + pen.font().size + '"')
        .append(pen.font().bold ? " font-weight=\"bold\"" : "")
        .append(" text-anchor=\"" + pen.anchor().name().toLowerCase(Locale.ROOT) + '"')
        .append(paint("fill", pen.colour()));
    if (pen.degrees() != 0) {
      body.append(" transform=\"rotate(" + -pen.degrees() + " " + pair(x, y) + ")\"");
    }
    body.append('>').append(Markup.escape(text)).append("</text>\n");
  }

  /** The document, which is also fit to stand inside an HTML page. */
  String finish(String title, ImageSize page, ImageSize shown) {
    String start =
        """
        <svg xmlns="http://www.w3.org/2000/svg" width="%s" height="%s" viewBox="0 0 %s" role="img" \
        font-family="Helvetica, Arial, 'Liberation Sans', sans-serif" \
        stroke-linecap="round" stroke-linejoin="round">
        <title>%s</title>
        <rect width="100%%" height="100%%" fill="#ffffff"/>
        """
            .formatted(
                Math.round(shown.width()),
                Math.round(shown.height()),
                pair(page.width(), page.height()),
                Markup.escape(title));
    return start + body + "</svg>\n";
  }

  private static String paint(String property, Color colour) {
    String rgb = HexFormat.of().toHexDigits(colour.getRGB()).substring(2);
    String solid = " " + property + "=\"#" + rgb + '"';
    return colour.getAlpha() == 255
        ? solid
        : solid + " " + property + "-opacity=\"" + Math.round(colour.getAlpha() / 2.55) / 1e2 + '"';
  }

  private static String pair(double x, double y) {
    return number(x) + " " + number(y);
  }

  private static String number(double value) {
    long tenths = Math.round(value * 10);
    return tenths % 10 == 0 ? Long.toString(tenths / 10) : Double.toString(tenths / 10.0);
  }
}

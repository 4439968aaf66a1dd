package mlx.view.chart;

import de.erichseifert.vectorgraphics2d.VectorGraphics2D;
import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.Shape;
import java.awt.geom.Ellipse2D;
import java.awt.geom.PathIterator;
import java.util.HexFormat;
import java.util.Locale;
import mlx.view.Markup;

/**
 * Draws into SVG. XChart's own encoder writes a styled element for each segment of a line, refers
 * to a DTD on the web, and uses ids that clash when one page holds several charts.
 */
final class SvgCanvas implements Canvas {
  private final StringBuilder body = new StringBuilder();
  private final Graphics2D graphics = new Shapes();

  /** The style of the line that is still being written, or empty. */
  private String openStroke = "";

  private String penAt = "";

  private final class Shapes extends VectorGraphics2D {
    @Override
    public void fill(Shape shape) {
      if (getColor().getAlpha() == 0) {
        return;
      }
      closeStroke();
      body.append("<path").append(paint("fill", getColor())).append(" d=\"");
      if (shape instanceof Ellipse2D dot) {
        // Two arcs are a quarter of the size of four curves, and a scatter plot has thousands.
        String arc = "a" + pair(dot.getWidth() / 2, dot.getHeight() / 2) + " 0 0 0 ";
        double x = dot.getX() + getTransform().getTranslateX();
        body.append('M').append(pair(x, dot.getCenterY() + getTransform().getTranslateY()));
        body.append(arc).append(pair(dot.getWidth(), 0));
        body.append(arc).append(pair(-dot.getWidth(), 0));
      } else {
        trace(shape.getPathIterator(getTransform()));
      }
      body.append("\"/>\n");
    }

    @Override
    public void draw(Shape shape) {
      BasicStroke stroke = (BasicStroke) getStroke();
      float[] dashes = stroke.getDashArray();
      String style =
          paint("stroke", getColor())
              + (" stroke-width=\"" + number(stroke.getLineWidth()) + '"')
              + (dashes == null ? "" : " stroke-dasharray=\"" + pair(dashes[0], dashes[1]) + '"');
      if (!style.equals(openStroke)) {
        closeStroke();
        body.append("<path fill=\"none\"").append(style).append(" d=\"");
        openStroke = style;
      }
      trace(shape.getPathIterator(getTransform()));
    }
  }

  private void trace(PathIterator path) {
    double[] at = new double[6];
    for (; !path.isDone(); path.next()) {
      int kind = path.currentSegment(at);
      String point = pair(at[0], at[1]);
      body.append(
          switch (kind) {
            case PathIterator.SEG_MOVETO -> point.equals(penAt) ? "" : "M" + point;
            case PathIterator.SEG_LINETO -> "L" + point;
            case PathIterator.SEG_QUADTO -> "Q" + point + " " + pair(at[2], at[3]);
            case PathIterator.SEG_CUBICTO ->
                "C" + point + " " + pair(at[2], at[3]) + " " + pair(at[4], at[5]);
            default -> "Z";
          });
      penAt = kind == PathIterator.SEG_LINETO ? point : "";
    }
  }

  private void closeStroke() {
    if (!openStroke.isEmpty()) {
      body.append("\"/>\n");
    }
    openStroke = "";
    penAt = "";
  }

  @Override
  public Graphics2D graphics() {
    return graphics;
  }

  @Override
  public void text(String text, double x, double y, Pen pen) {
    closeStroke();
    body.append("<text x=\"" + number(x) + "\" y=\"" + number(y + pen.type().drop()) + '"')
        .append(" font-size=\"" + pen.type().size + '"')
        .append(pen.type().bold ? " font-weight=\"bold\"" : "")
        .append(" text-anchor=\"" + pen.anchor().name().toLowerCase(Locale.ROOT) + '"')
        .append(paint("fill", pen.colour()));
    if (pen.degrees() != 0) {
      body.append(" transform=\"rotate(" + -pen.degrees() + " " + pair(x, y) + ")\"");
    }
    body.append('>').append(Markup.escape(text)).append("</text>\n");
  }

  /** The document, which is also fit to stand inside an HTML page. */
  String finish(String title, Size page, Size shown) {
    closeStroke();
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

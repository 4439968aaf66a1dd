package mlx.view.chart;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.Shape;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.LinkedHashSet;
import java.util.Set;
import javax.imageio.ImageIO;
import javax.imageio.stream.ImageOutputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;

/** Draws into pixels. */
final class PngCanvas implements Canvas {
  private final BufferedImage image;
  private final Graphics2D graphics;
  private final Set<String> unreadable = new LinkedHashSet<>();

  PngCanvas(ImageSize pixels, double scale) {
    image =
        new BufferedImage(
            (int) Math.round(pixels.width()),
            (int) Math.round(pixels.height()),
            BufferedImage.TYPE_3BYTE_BGR);
    graphics = image.createGraphics();
    graphics.fillRect(0, 0, image.getWidth(), image.getHeight());
    graphics.scale(scale, scale);
    graphics.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
    graphics.setRenderingHint(RenderingHints.KEY_STROKE_CONTROL, RenderingHints.VALUE_STROKE_PURE);
    graphics.setRenderingHint(
        RenderingHints.KEY_FRACTIONALMETRICS, RenderingHints.VALUE_FRACTIONALMETRICS_ON);
  }

  @Override
  public void fill(Shape shape, Color colour) {
    graphics.setColor(colour);
    graphics.fill(shape);
  }

  @Override
  public void draw(Shape shape, Stroke stroke) {
    float[] dashes = stroke.dashed() ? new float[] {Stroke.DASH} : null;
    graphics.setColor(stroke.colour());
    graphics.setStroke(
        new BasicStroke(
            (float) stroke.width(), BasicStroke.CAP_ROUND, BasicStroke.JOIN_ROUND, 1, dashes, 0));
    graphics.draw(shape);
  }

  @Override
  public void text(String text, double x, double y, Pen pen) {
    Graphics2D line = (Graphics2D) graphics.create();
    line.setFont(pen.font().awtFont());
    line.setColor(pen.colour());
    line.translate(x, y);
    line.rotate(-Math.toRadians(pen.degrees()));
    double width = line.getFont().getStringBounds(text, line.getFontRenderContext()).getWidth();
    line.drawString(
        text, (float) (-width * pen.anchor().share), (float) pen.font().baselineOffset());
    if (line.getFont().canDisplayUpTo(text) >= 0) {
      unreadable.add(text);
    }
    line.dispose();
  }

  /** The texts with letters that no installed font has. */
  Set<String> unreadable() {
    return unreadable;
  }

  byte[] finish() {
    graphics.dispose();
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    // Given a plain stream, ImageIO would buffer in a temporary file.
    try (ImageOutputStream out = new MemoryCacheImageOutputStream(bytes)) {
      ImageIO.write(image, "png", out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }
}

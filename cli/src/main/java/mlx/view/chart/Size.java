package mlx.view.chart;

/** A width and a height in pixels. */
public record Size(double width, double height) {
  Size times(double scale) {
    return new Size(width * scale, height * scale);
  }
}

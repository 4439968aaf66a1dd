package mlx.view.chart;

/** A width and a height in pixels. */
public record ImageSize(double width, double height) {
  ImageSize times(double scale) {
    return new ImageSize(width * scale, height * scale);
  }
}

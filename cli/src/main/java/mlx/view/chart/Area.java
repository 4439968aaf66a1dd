package mlx.view.chart;

/** A rectangle of the canvas. */
record Area(double left, double top, double right, double bottom) {
  double width() {
    return right - left;
  }

  double height() {
    return bottom - top;
  }

  double centreX() {
    return (left + right) / 2;
  }

  double centreY() {
    return (top + bottom) / 2;
  }

  /** What remains inside these margins, on whole pixels. */
  Area inset(double atLeft, double atTop, double atRight, double atBottom) {
    return new Area(
        Math.rint(left + atLeft),
        Math.rint(top + atTop),
        Math.rint(right - atRight),
        Math.rint(bottom - atBottom));
  }

  boolean overlaps(Area other) {
    return left < other.right && other.left < right && top < other.bottom && other.top < bottom;
  }

  boolean holds(Area other) {
    return left <= other.left && other.right <= right && top <= other.top && other.bottom <= bottom;
  }
}

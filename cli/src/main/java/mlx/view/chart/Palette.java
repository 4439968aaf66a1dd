package mlx.view.chart;

import java.awt.Color;
import java.util.List;
import java.util.stream.Stream;
import mlx.chart.Range;

/** Colours that readers with any common colour blindness can tell apart. */
record Palette(List<String> names) {
  static final Color GRID = new Color(0xe4e4e4);
  static final Color GUIDE = new Color(0x777777);
  static final Color INK = new Color(0x222222);

  /** Okabe and Ito's set, and then Paul Tol's muted and light ones. */
  private static final List<Color> SERIES =
      colours(
          0x0072b2, 0xe69f00, 0x009e73, 0xcc79a7, 0x56b4e9, 0xd55e00, 0x332288, 0xf0e442, 0x882255,
          0x999933, 0x999999, 0x44bb99, 0xffaabb, 0x117733, 0x99ddff, 0xaa4499, 0xeedd88, 0x000000,
          0xee8866, 0xbbcc33, 0xdddddd);

  private static final List<Color> RISING = colours(0xf4f8fc, 0xa6cbe3, 0x3f8fc5, 0x08386f);
  private static final List<Color> DIVERGING =
      colours(0x9c4a00, 0xf0b25a, 0xf7f7f7, 0x74aed6, 0x08386f);

  private static final List<Color> RANKS = colours(0x0072b2, 0xa77bb0, 0xe66100);

  private static List<Color> colours(Integer... codes) {
    return Stream.of(codes).map(Color::new).toList();
  }

  int indexOf(String series) {
    return Math.max(0, names.indexOf(series));
  }

  Color of(String series) {
    return SERIES.get(indexOf(series) % SERIES.size());
  }

  /** Whether every series has a colour of its own. */
  boolean suffices() {
    return names.size() <= SERIES.size();
  }

  static Color faded(Color colour, double opacity) {
    return new Color(colour.getRed(), colour.getGreen(), colour.getBlue(), (int) (opacity * 255));
  }

  /** Black or white, whichever can be read on this colour. */
  static Color inkOn(Color colour) {
    double light = 0.299 * colour.getRed() + 0.587 * colour.getGreen() + 0.114 * colour.getBlue();
    return light > 140 ? INK : Color.WHITE;
  }

  /** Darker for more; where the range has both signs, zero is white and each sign has a hue. */
  static Color shade(double value, Range range) {
    boolean signed = range.min() < 0 && range.max() > 0;
    double reach = Math.max(-range.min(), range.max());
    return signed
        ? along(DIVERGING, new Range(-reach, reach).share(value))
        : along(RISING, range.share(value));
  }

  /** From 0 for low to 1 for high, in colours that all show as small points on white. */
  static Color ofRank(double rank) {
    return along(RANKS, rank);
  }

  private static Color along(List<Color> ramp, double share) {
    double at = Math.max(0, Math.min(1, share)) * (ramp.size() - 1);
    int step = Math.min(ramp.size() - 2, (int) at);
    float[] from = ramp.get(step).getRGBColorComponents(null);
    float[] to = ramp.get(step + 1).getRGBColorComponents(null);
    for (int i = 0; i < from.length; i++) {
      from[i] += (float) (at - step) * (to[i] - from[i]);
    }
    return new Color(from[0], from[1], from[2]);
  }
}

package mlx.view.chart;

import java.awt.geom.Line2D;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import mlx.chart.Plot.Trace;
import mlx.view.chart.Canvas.Anchor;
import mlx.view.chart.Canvas.Stroke;

/** Names points, each in the nearest free place, with a line to it where that is not beside it. */
final class PointLabels {
  private static final int MAX_LABELS = 300;
  private static final int DIRECTIONS = 16;
  private static final double NEAR = 7;
  private static final double FAR = 130;
  private static final double DOT = 4;
  private static final Stroke LEADER = new Stroke(Palette.faded(Palette.GUIDE, 0.7), 1);

  private record LabelledPoint(double x, double y, String label) {}

  private final Canvas canvas;
  private final Area bounds;
  private final List<LabelledPoint> points = new ArrayList<>();
  private final List<Area> dots = new ArrayList<>();
  private final List<Area> labels = new ArrayList<>();
  private final List<Line2D> leaders = new ArrayList<>();

  PointLabels(Axes axes, List<Trace> traces) {
    canvas = axes.canvas();
    bounds = axes.area();
    for (Trace trace : traces) {
      for (int i = 0; i < trace.labels().size(); i++) {
        double x = axes.pixelX(trace.x()[i]);
        double y = axes.pixelY(trace.y()[i]);
        dots.add(new Area(x - DOT, y - DOT, x + DOT, y + DOT));
        if (!trace.labels().get(i).isEmpty()) {
          points.add(new LabelledPoint(x, y, trace.labels().get(i)));
        }
      }
    }
  }

  /** Draws the labels that fit, and returns how many did not. */
  int draw() {
    // Where all cannot be named, the outlying points are the ones that a reader asks about.
    double x = points.stream().mapToDouble(LabelledPoint::x).average().orElse(0);
    double y = points.stream().mapToDouble(LabelledPoint::y).average().orElse(0);
    List<LabelledPoint> waiting =
        points.stream()
            .sorted(Comparator.comparingDouble(p -> -Math.hypot(p.x() - x, p.y() - y)))
            .limit(MAX_LABELS)
            .map(p -> new LabelledPoint(p.x(), p.y(), FontStyle.SMALL.fit(p.label(), 220)))
            .toList();
    double furthest = points.size() > MAX_LABELS ? 3 * NEAR : FAR;
    for (double distance = NEAR; distance <= furthest; distance += NEAR) {
      List<LabelledPoint> unplaced = new ArrayList<>();
      for (LabelledPoint point : waiting) {
        if (!place(point, distance)) {
          unplaced.add(point);
        }
      }
      waiting = unplaced;
    }
    return points.size() - labels.size();
  }

  private boolean place(LabelledPoint point, double distance) {
    double halfWidth = FontStyle.SMALL.width(point.label()) / 2 + 1;
    double halfHeight = FontStyle.SMALL.height() / 2 - 1;
    for (int i = 0; i < DIRECTIONS; i++) {
      // Right, left, above and below come first, and then the ways between them.
      double angle = 2 * Math.PI * (Integer.reverse(i) >>> 28) / DIRECTIONS;
      double endX = point.x() + distance * Math.cos(angle);
      double endY = point.y() - distance * Math.sin(angle);
      double x = endX + halfWidth * side(Math.cos(angle));
      double y = endY - halfHeight * side(Math.sin(angle));
      Area box = new Area(x - halfWidth, y - halfHeight, x + halfWidth, y + halfHeight);
      Line2D leader = new Line2D.Double(point.x(), point.y(), endX, endY);
      boolean led = distance > NEAR;
      if (isFree(box) && !(led && labels.stream().anyMatch(label -> crosses(leader, label)))) {
        labels.add(box);
        if (led) {
          leaders.add(leader);
          canvas.draw(leader, LEADER);
        }
        // Anchored at the near end, the name stays by its point in a narrower font.
        Anchor anchor = x > endX + 1 ? Anchor.START : x < endX - 1 ? Anchor.END : Anchor.MIDDLE;
        canvas.text(point.label(), endX, y, FontStyle.SMALL.at(anchor));
        return true;
      }
    }
    return false;
  }

  private static double side(double component) {
    return Math.abs(component) < 0.1 ? 0 : Math.signum(component);
  }

  private boolean isFree(Area box) {
    return bounds.holds(box)
        && labels.stream().noneMatch(box::overlaps)
        && dots.stream().noneMatch(box::overlaps)
        && leaders.stream().noneMatch(line -> crosses(line, box));
  }

  private static boolean crosses(Line2D line, Area box) {
    return line.intersects(box.left(), box.top(), box.width(), box.height());
  }
}

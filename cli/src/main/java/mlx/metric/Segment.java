package mlx.metric;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;

/**
 * A stretch of a ranking, which knows enough of the rest to be worked on alone.
 *
 * @param above the rows with higher scores
 * @param all the rows of the whole ranking
 */
record Segment(TiedScores run, Totals above, Totals all) implements Serializable {
  static Segment whole(TiedScores run) {
    return new Segment(run, Totals.NONE, run.totals());
  }

  /** Several groups' segments of one range of scores, as one. */
  static Segment pooled(List<Segment> groups) {
    return new Segment(
        TiedScores.merge(groups.stream().map(Segment::run).toList()),
        groups.stream().map(Segment::above).reduce(Totals.NONE, Totals::plus),
        groups.stream().map(Segment::all).reduce(Totals.NONE, Totals::plus));
  }

  /** A pooled segment without one of its groups. */
  Segment minus(Segment group) {
    return new Segment(run.minus(group.run), above.minus(group.above), all.minus(group.all));
  }

  /** The operating point at each distinct score. */
  Iterator<Point> points() {
    return new Iterator<>() {
      private Totals called = above;
      private int next;

      @Override
      public boolean hasNext() {
        return next < run.size();
      }

      @Override
      public Point next() {
        if (!hasNext()) {
          throw new NoSuchElementException();
        }
        called = called.plus(new Totals(run.rows()[next], run.hits()[next]));
        return all.point(run.scores()[next++], called);
      }
    };
  }

  /** The first point, and those where either rate enters another of {@code cells} equal parts. */
  List<Point> thinned(int cells) {
    List<Point> kept = new ArrayList<>();
    long before = above.rows() == 0 ? -1 : cell(all.point(0, above), cells);
    for (Iterator<Point> points = points(); points.hasNext(); ) {
      Point point = points.next();
      long now = cell(point, cells);
      if (now != before) {
        kept.add(point);
      }
      before = now;
    }
    return kept;
  }

  private static long cell(Point point, int cells) {
    return point.tp() * cells / Math.max(1, point.tp() + point.fn())
        + point.fp() * cells / Math.max(1, point.fp() + point.tn());
  }

  /** This segment's own rows at or above each of some falling thresholds. */
  List<Totals> atLeast(double[] thresholds) {
    List<Totals> counts = new ArrayList<>();
    long rows = 0;
    double hits = 0;
    int i = 0;
    for (double threshold : thresholds) {
      for (; i < run.size() && run.scores()[i] >= threshold; i++) {
        rows += run.rows()[i];
        hits += run.hits()[i];
      }
      counts.add(new Totals(rows, hits));
    }
    return counts;
  }

  /** The same rows in segments of at most {@code size} scores. */
  List<Segment> pieces(int size) {
    List<Segment> pieces = new ArrayList<>();
    Totals before = above;
    for (int from = 0; from < run.size(); from += size) {
      TiedScores piece = run.slice(from, Math.min(run.size(), from + size));
      pieces.add(new Segment(piece, before, all));
      before = before.plus(piece.totals());
    }
    return pieces;
  }
}

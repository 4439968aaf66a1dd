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
record Segment(TiedScores run, ClassTotals above, ClassTotals all) implements Serializable {
  static Segment whole(TiedScores run) {
    return new Segment(run, ClassTotals.NONE, run.totals());
  }

  /** Several groups' segments of one range of scores, as one. */
  static Segment pooled(List<Segment> groups) {
    return new Segment(
        TiedScores.merge(groups.stream().map(Segment::run).toList()),
        groups.stream().map(Segment::above).reduce(ClassTotals.NONE, ClassTotals::plus),
        groups.stream().map(Segment::all).reduce(ClassTotals.NONE, ClassTotals::plus));
  }

  /** A pooled segment without one of its groups. */
  Segment minus(Segment group) {
    return new Segment(run.minus(group.run), above.minus(group.above), all.minus(group.all));
  }

  /** The operating point at each distinct score. */
  Iterator<OperatingPoint> points() {
    return new Iterator<>() {
      private ClassTotals called = above;
      private int next;

      @Override
      public boolean hasNext() {
        return next < run.size();
      }

      @Override
      public OperatingPoint next() {
        if (!hasNext()) {
          throw new NoSuchElementException();
        }
        called = called.plus(new ClassTotals(run.rows()[next], run.hits()[next]));
        return all.point(run.scores()[next++], called);
      }
    };
  }

  /** The first point, and those where either rate enters another of {@code cells} equal parts. */
  List<OperatingPoint> thinned(int cells) {
    List<OperatingPoint> kept = new ArrayList<>();
    long before = above.rows() == 0 ? -1 : cell(all.point(0, above), cells);
    for (Iterator<OperatingPoint> points = points(); points.hasNext(); ) {
      OperatingPoint point = points.next();
      long now = cell(point, cells);
      if (now != before) {
        kept.add(point);
      }
      before = now;
    }
    return kept;
  }

  private static long cell(OperatingPoint point, int cells) {
    return part(point.tp(), point.fn(), cells) + part(point.fp(), point.tn(), cells);
  }

  private static long part(double called, double rest, int cells) {
    return called == 0 ? 0 : (long) (called * cells / (called + rest));
  }

  /** This segment's own rows at or above each of some falling thresholds. */
  List<ClassTotals> atLeast(double[] thresholds) {
    List<ClassTotals> counts = new ArrayList<>();
    double rows = 0;
    double hits = 0;
    int i = 0;
    for (double threshold : thresholds) {
      for (; i < run.size() && run.scores()[i] >= threshold; i++) {
        rows += run.rows()[i];
        hits += run.hits()[i];
      }
      counts.add(new ClassTotals(rows, hits));
    }
    return counts;
  }

  /** The same rows in segments of at most {@code size} scores. */
  List<Segment> pieces(int size) {
    List<Segment> pieces = new ArrayList<>();
    ClassTotals before = above;
    for (int from = 0; from < run.size(); from += size) {
      TiedScores piece = run.slice(from, Math.min(run.size(), from + size));
      pieces.add(new Segment(piece, before, all));
      before = before.plus(piece.totals());
    }
    return pieces;
  }
}

package mlx.recipe.pca;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import mlx.recipe.Frame;
import mlx.runtime.recipe.Slot;
import mlx.runtime.step.Observation;
import mlx.runtime.step.Pca;
import mlx.spark.AdjacentCoalescer;
import org.jspecify.annotations.Nullable;

/**
 * The sums of products of a table's variables about their means. Only its product with a basis is
 * ever formed, and the means are taken off afterwards, so sparse rows stay sparse.
 */
final class CovarianceOperator {
  /** Rows with no more entries than this in all are kept on the driver between passes. */
  private static final long MOST_HELD_ENTRIES = 12_000_000;

  /** The most numbers that all partitions together may send back from one pass. */
  private static final long MOST_RETURNED = 1 << 25;

  /** What a row costs in memory beyond its entries, in entries. */
  private static final int ROW_OVERHEAD = 6;

  private record Totals(double[] sums, double squares, long entries) implements Serializable {}

  private final Frame frame;
  private final List<Slot> slots;
  private final List<Pca.Input> columns;
  private final int variables;
  private final long rows;
  private final double[] means;
  private final double trace;
  private final long entries;
  private @Nullable List<Observation> held;

  CovarianceOperator(
      Frame frame, List<Slot> slots, List<Pca.Input> columns, int variables, long rows) {
    this.frame = frame;
    this.slots = slots;
    this.columns = columns;
    this.variables = variables;
    this.rows = rows;
    List<Totals> parts = pass(variables, cells -> total(cells, columns, variables));
    this.means = new double[variables];
    parts.forEach(
        part -> Matrices.addMultiple(means, 1.0 / (double) rows, part.sums, 0, variables));
    this.trace =
        parts.stream().mapToDouble(Totals::squares).sum()
            - (double) rows * Arrays.stream(means).map(mean -> mean * mean).sum();
    this.entries = parts.stream().mapToLong(Totals::entries).sum();
  }

  private static Totals total(
      Iterator<@Nullable Object[]> cells, List<Pca.Input> columns, int variables) {
    double[] sums = new double[variables];
    double squares = 0;
    long entries = 0;
    while (cells.hasNext()) {
      Observation row = Observation.of(columns, cells.next());
      for (int i = 0; i < row.values().length; i++) {
        sums[row.variables()[i]] += row.values()[i];
        squares += row.values()[i] * row.values()[i];
      }
      entries += row.values().length + ROW_OVERHEAD;
    }
    return new Totals(sums, squares, entries);
  }

  /** One pass, in few enough partitions that results of this many numbers fit on the driver. */
  private <T> List<T> pass(long size, Frame.Scan<T> scan) {
    return frame.isHeld()
        ? frame.scan(slots, scan)
        : AdjacentCoalescer.of(frame.rdd(slots), (int) Math.max(1, MOST_RETURNED / size))
            .mapPartitions(cells -> List.of(scan.over(cells)).iterator())
            .collect();
  }

  /** The mean of each variable as {@link Observation} gives it. */
  double[] means() {
    return means;
  }

  /** The sum of the diagonal. */
  double trace() {
    return trace;
  }

  /** About how many multiplications a product takes for each column of the basis. */
  long cost() {
    return 2 * entries;
  }

  /** The matrix itself, for a few variables. */
  double[][] whole() {
    List<Pca.Input> inputs = columns;
    int size = variables;
    Frame.Scan<double[][]> summing =
        cells -> {
          double[][] sums = new double[size][size];
          double[] dense = new double[size];
          while (cells.hasNext()) {
            Observation row = Observation.of(inputs, cells.next());
            Arrays.fill(dense, 0);
            for (int i = 0; i < row.values().length; i++) {
              dense[row.variables()[i]] += row.values()[i];
            }
            row.spread(dense, sums, 0, size);
          }
          return sums;
        };
    double[][] sums =
        pass((long) size * size, summing).stream().reduce(Matrices::add).orElseThrow();
    return Matrices.mirror(centre(sums, means));
  }

  double[][] times(double[][] basis) {
    int width = basis[0].length;
    double[] meanScores = new double[width];
    for (int i = 0; i < variables; i++) {
      Matrices.addMultiple(meanScores, means[i], basis[i], 0, width);
    }
    return centre(
        entries <= MOST_HELD_ENTRIES && frame.isOnThisMachine()
            ? timesInMemory(basis)
            : timesInPlace(basis),
        meanScores);
  }

  private double[][] centre(double[][] sums, double[] meanScores) {
    for (int i = 0; i < variables; i++) {
      Matrices.addMultiple(sums[i], -(double) rows * means[i], meanScores, 0, meanScores.length);
    }
    return sums;
  }

  /** Each core takes some columns of the basis, so none waits for another. */
  private double[][] timesInMemory(double[][] basis) {
    List<Observation> all = held();
    int width = basis[0].length;
    int cores = Math.max(1, Math.min(Runtime.getRuntime().availableProcessors(), width / 32));
    double[][] sums = new double[variables][width];
    IntStream.range(0, cores)
        .parallel()
        .forEach(
            core ->
                multiply(
                    all.iterator(), basis, sums, width * core / cores, width * (core + 1) / cores));
    return sums;
  }

  private List<Observation> held() {
    if (held == null) {
      List<Pca.Input> inputs = columns;
      Frame.Scan<List<Observation>> reading =
          cells -> {
            List<Observation> part = new ArrayList<>();
            cells.forEachRemaining(row -> part.add(Observation.of(inputs, row)));
            return part;
          };
      held = frame.scan(slots, reading).stream().flatMap(List::stream).toList();
    }
    return held;
  }

  private double[][] timesInPlace(double[][] basis) {
    List<Pca.Input> inputs = columns;
    int width = basis[0].length;
    Frame.Scan<double[][]> summing =
        cells -> {
          double[][] sums = new double[basis.length][width];
          cells.forEachRemaining(
              row ->
                  multiply(List.of(Observation.of(inputs, row)).iterator(), basis, sums, 0, width));
          return sums;
        };
    return pass((long) variables * width, summing).stream().reduce(Matrices::add).orElseThrow();
  }

  private static void multiply(
      Iterator<Observation> rows, double[][] basis, double[][] sums, int from, int to) {
    double[] scores = new double[to];
    while (rows.hasNext()) {
      Observation row = rows.next();
      Arrays.fill(scores, from, to, 0);
      row.project(basis, scores, from, to);
      row.spread(scores, sums, from, to);
    }
  }
}

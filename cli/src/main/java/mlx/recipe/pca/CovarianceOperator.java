package mlx.recipe.pca;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import mlx.engine.Engine;
import mlx.engine.Partitions;
import mlx.runtime.column.Batch;
import mlx.runtime.column.DenseRows;
import mlx.runtime.step.Observation;
import mlx.runtime.step.Pca;
import mlx.stats.Sums;
import org.jspecify.annotations.Nullable;

/**
 * The sums of products of a table's variables about their means. Only its product with a basis is
 * ever formed, and the means are taken off afterwards, so sparse rows stay sparse.
 */
final class CovarianceOperator {
  /** What a row costs in memory beyond its entries, in entries. */
  private static final int ROW_OVERHEAD = 6;

  private static final int BYTES_AN_ENTRY = Integer.BYTES + Double.BYTES;

  private record Totals(double[] sums, double squares, long entries) implements Serializable {
    Totals plus(Totals other) {
      return new Totals(
          Sums.add(sums, other.sums), squares + other.squares, entries + other.entries);
    }
  }

  private final Engine engine;
  private final Partitions<Observation> observations;
  private final int variables;
  private final long rows;
  private final double[] means;
  private final double trace;
  private final long entries;
  private @Nullable List<Observation> held;

  CovarianceOperator(
      Engine engine,
      Partitions<Batch> batches,
      List<Pca.InputColumn> columns,
      int variables,
      long rows) {
    this.engine = engine;
    this.observations =
        batches.flatMap(
            batch ->
                IntStream.range(0, batch.rows())
                    .mapToObj(row -> Observation.of(columns, batch, row))
                    .toList());
    this.variables = variables;
    this.rows = rows;
    Totals totals = observations.reduce(part -> total(part, variables), Totals::plus);
    this.means = new double[variables];
    DenseRows.addMultiple(means, 1.0 / (double) rows, totals.sums, 0, variables);
    this.trace =
        totals.squares - (double) rows * Arrays.stream(means).map(mean -> mean * mean).sum();
    this.entries = totals.entries;
  }

  private static Totals total(Iterator<Observation> part, int variables) {
    double[] sums = new double[variables];
    double squares = 0;
    long entries = 0;
    while (part.hasNext()) {
      Observation row = part.next();
      for (int i = 0; i < row.values().length; i++) {
        sums[row.variables()[i]] += row.values()[i];
        squares += row.values()[i] * row.values()[i];
      }
      entries += row.values().length + ROW_OVERHEAD;
    }
    return new Totals(sums, squares, entries);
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
    int size = variables;
    Partitions.RemoteFunction<Iterator<Observation>, double[][]> summing =
        cells -> {
          double[][] sums = new double[size][size];
          double[] dense = new double[size];
          while (cells.hasNext()) {
            Observation row = cells.next();
            Arrays.fill(dense, 0);
            for (int i = 0; i < row.values().length; i++) {
              dense[row.variables()[i]] += row.values()[i];
            }
            row.spread(dense, sums, 0, size);
          }
          return sums;
        };
    return Matrices.mirror(centre(observations.reduce(summing, Matrices::add), means));
  }

  double[][] times(double[][] basis) {
    int width = basis[0].length;
    double[] meanScores = new double[width];
    for (int i = 0; i < variables; i++) {
      DenseRows.addMultiple(meanScores, means[i], basis[i], 0, width);
    }
    if (held == null && engine.budget().tryHold(entries * BYTES_AN_ENTRY)) {
      held = observations.collect();
    }
    return centre(held != null ? timesInMemory(held, basis) : timesInPlace(basis), meanScores);
  }

  private double[][] centre(double[][] sums, double[] meanScores) {
    for (int i = 0; i < variables; i++) {
      DenseRows.addMultiple(sums[i], -(double) rows * means[i], meanScores, 0, meanScores.length);
    }
    return sums;
  }

  /** Each core takes some columns of the basis, so none waits for another. */
  private double[][] timesInMemory(List<Observation> all, double[][] basis) {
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

  /** In few enough groups that the driver has room for all their results. */
  private double[][] timesInPlace(double[][] basis) {
    int width = basis[0].length;
    long groups = engine.budget().available() / ((long) Double.BYTES * variables * width);
    return observations.inGroups(
        (int) Math.max(1, Math.min(groups, engine.sparkContext().defaultParallelism())),
        part -> {
          double[][] sums = new double[basis.length][width];
          multiply(part, basis, sums, 0, width);
          return sums;
        },
        parts -> parts.stream().reduce(Matrices::add).orElseThrow());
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

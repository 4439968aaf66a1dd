package mlx.recipe.impute;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.core.Progress;
import mlx.recipe.FitErrors;
import mlx.recipe.RecipeBuilder;
import mlx.runtime.column.Batch;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.column.NumberColumn;
import mlx.runtime.common.Labels;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Seeds;
import mlx.runtime.common.Words;
import mlx.runtime.recipe.Program.Slot;
import mlx.runtime.recipe.Recipe;
import mlx.runtime.step.IterativeImputer;
import mlx.runtime.step.IterativeImputer.Variable;
import mlx.runtime.step.TypeChecks;
import mlx.stats.Moments;
import mlx.stats.SortKeys;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.DecompositionSolver;

/**
 * Fits the equations of a {@link IterativeImputer} step on a bounded sample: ridge regression for a
 * number, and linear discriminant analysis for a category. Both need only the sums of products of
 * the terms, which are kept up to date as missing values are imputed again.
 */
public final class IterativeImputerFit {
  private static final int ROUNDS = 10;
  private static final int SAMPLE = 20_000;
  private static final int MOST_LEVELS = 32;

  /**
   * The ridge, in rows of unit variance: a few for small tables, and a share for collinear terms.
   */
  private static final double RIDGE_ROWS = 2;

  private static final double RIDGE_SHARE = 0.002;

  private final Batch sample;
  private final List<Variable> variables;
  private final int[] offsets;
  private final List<double[]> terms = new ArrayList<>();
  private final double[][] products;

  /** The term that is always 1, so that its products are sums and counts. */
  private final int one;

  private IterativeImputerFit(Batch sample, List<Variable> variables) {
    this.sample = sample;
    this.variables = variables;
    this.offsets = IterativeImputer.offsets(variables);
    this.one = offsets[variables.size()];
    if (one > IterativeImputer.MOST_TERMS) {
      throw MlxException.badData(
          "chained equations over %d numbers and levels are beyond the limit of %d"
              .formatted(one, IterativeImputer.MOST_TERMS),
          "Name fewer columns, or fill them in several groups.");
    }
    this.products = new double[one + 1][one + 1];
    IntStream.range(0, sample.rows())
        .forEach(row -> terms.add(IterativeImputer.encode(variables, offsets, sample, row)));
    terms.forEach(row -> accumulate(row, 1));
  }

  /** Fills {@code cols}, predicting from them and from the COLS lists in {@code using}. */
  static void fit(RecipeBuilder builder, String cols, List<String> using, long seed) {
    List<Field> filled = builder.select(cols);
    List<Field> all =
        Stream.concat(
                filled.stream(), using.stream().flatMap(more -> builder.select(more).stream()))
            .distinct()
            .toList();
    List<String> names = filled.stream().map(Field::name).toList();
    Iterator<Moments> moments =
        builder.moments(builder.slots(all.stream().map(Field::name).toList())).iterator();
    Map<Field, Long> gaps = new HashMap<>();
    all.forEach(field -> gaps.put(field, builder.rows() - moments.next().count()));
    long missing = filled.stream().mapToLong(field -> gaps.getOrDefault(field, 0L)).sum();
    // The order that the seed shuffles comes from the data, so that renaming a column leaves it.
    List<Field> order =
        all.stream()
            .sorted(
                Comparator.<Field>comparingLong(field -> gaps.getOrDefault(field, 0L))
                    .thenComparing(Field::name))
            .toList();
    builder.add(of(builder, order, Set.copyOf(names), seed));
    builder
        .notes()
        .note(
            "filled "
                + Words.count(missing, "missing value")
                + " in "
                + Words.list(names)
                + " by chained equations");
    if (all.size() == 1) {
      builder
          .notes()
          .warn(
              "with no other column to predict from, that is the mean or the mode; name some with --using");
    }
  }

  /** The seed chooses the sample of a large table, and the order in which columns are visited. */
  private static IterativeImputer of(
      RecipeBuilder builder, List<Field> fields, Set<String> filled, long seed) {
    List<Field> order = new ArrayList<>(fields);

    Collections.shuffle(order, new Random(Seeds.hash(seed, 0)));
    for (Field field : order) {
      ColumnType type = field.type();
      boolean usable = type.isNumeric() || type == ColumnType.TEXT || type == ColumnType.BOOLEAN;
      TypeChecks.require(usable, field.name(), type, "numbers or categories");
    }
    Batch sample = sample(builder, order, seed);
    Recipe recipe = builder.recipe();
    List<Variable> variables = new ArrayList<>();
    for (Field field : order) {
      Column column = sample.column(variables.size());
      List<Object> values =
          IntStream.range(0, sample.rows())
              .boxed()
              .flatMap(row -> Stream.ofNullable(column.get(row)))
              .toList();
      variables.add(
          variable(
              field,
              values,
              filled.contains(field.name()),
              recipe.levels(field.name()).isPresent()));
    }
    IterativeImputerFit fit = new IterativeImputerFit(sample, variables);
    try (Progress progress =
        builder.engine().context().progress("chained equations", (long) ROUNDS * order.size())) {
      for (int round = 1; round <= ROUNDS; round++) {
        for (int column = 0; column < order.size(); column++) {
          fit.refit(column, round == ROUNDS);
          progress.advance(1);
        }
      }
    }
    return new IterativeImputer(seed, ROUNDS, variables);
  }

  private static Batch sample(RecipeBuilder builder, List<Field> fields, long seed) {
    List<Slot> columns = new ArrayList<>(builder.slots(fields.stream().map(Field::name).toList()));
    columns.add(builder.rowIds());
    double share = (double) SAMPLE / (double) Math.max(1, builder.rows());
    long salt = builder.freshSeed(~seed);
    int width = fields.size();
    List<Batch> drawn =
        builder
            .batches(columns)
            .map(
                batch ->
                    batch
                        .only(IntStream.range(0, width).toArray())
                        .pick(
                            IntStream.range(0, batch.rows())
                                .filter(
                                    row ->
                                        Seeds.uniform(salt, SortKeys.of(batch.column(width), row))
                                            < share)
                                .toArray()))
            .collect();
    return Batch.join(drawn);
  }

  private static Variable variable(
      Field field, List<Object> values, boolean filled, boolean indexed) {
    if (values.isEmpty()) {
      throw FitErrors.noValues(field.name());
    }
    boolean flag =
        field.type() == ColumnType.INTEGER && values.stream().distinct().limit(3).count() <= 2;
    if (field.type().isNumeric() && !flag && !indexed) {
      return new Variable(
          field.name(),
          filled,
          range(field.name(), values),
          List.of(),
          new double[1],
          new double[0][]);
    }
    Map<String, Long> counts =
        values.stream()
            .collect(
                Collectors.groupingBy(
                    cell -> Labels.of(cell), TreeMap::new, Collectors.counting()));
    List<Map.Entry<String, Long>> commonest =
        counts.entrySet().stream()
            .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
            .limit(MOST_LEVELS)
            .toList();
    return new Variable(
        field.name(),
        filled,
        null,
        commonest.stream().map(Map.Entry::getKey).toList(),
        commonest.stream()
            .mapToDouble(level -> level.getValue().doubleValue() / values.size())
            .toArray(),
        new double[0][]);
  }

  private static IterativeImputer.ValueRange range(String column, List<Object> values) {
    double[] numbers = values.stream().mapToDouble(NumberColumn::toDouble).sorted().toArray();
    double mean = Arrays.stream(numbers).average().orElseThrow();
    double deviation =
        Math.sqrt(Arrays.stream(numbers).map(x -> (x - mean) * (x - mean)).average().orElseThrow());
    if (!Double.isFinite(deviation)) {
      throw FitErrors.infinite(column);
    }
    double greatest = numbers[numbers.length - 1];
    boolean constant = deviation == 0 || Moments.isConstant(numbers[0], greatest);
    // In a unit of its own size, a constant's rounding errors come to nothing.
    return new IterativeImputer.ValueRange(
        mean, constant ? Math.max(1, Math.abs(mean)) : deviation, numbers[0], greatest);
  }

  private void accumulate(double[] row, double sign) {
    for (int i = 0; i < row.length; i++) {
      double factor = sign * row[i];
      double[] sums = products[i];
      for (int j = 0; factor != 0 && j < row.length; j++) {
        sums[j] += factor * row[j];
      }
    }
  }

  /** Fits a column on the rows that have it, and refills those that do not. */
  private void refit(int column, boolean last) {
    List<double[]> missing =
        IntStream.range(0, sample.rows())
            .filter(sample.column(column)::isMissing)
            .mapToObj(terms::get)
            .toList();
    Variable variable = variables.get(column);
    if (variables.size() == 1 || (missing.isEmpty() && !(last && variable.filled()))) {
      return;
    }
    missing.forEach(row -> accumulate(row, -1));
    int from = offsets[column];
    int to = offsets[column + 1];
    int[] others = IntStream.range(0, one).filter(term -> term < from || term >= to).toArray();
    variable =
        variable.with(
            variable.range() != null ? regress(from, others) : discriminate(from, to, others));
    variables.set(column, variable);
    for (double[] row : missing) {
      variable.predict(row, from);
      accumulate(row, 1);
    }
  }

  private double[][] regress(int term, int[] others) {
    double rows = products[one][one];
    double[] sums = pick(products[one], others);
    double mean = products[one][term] / rows;
    double[] covariance = pick(products[term], others);
    Arrays.setAll(covariance, i -> covariance[i] - mean * sums[i]);
    double[] slopes = solve(scatter(others, List.of(sums), new double[] {rows}), covariance);
    return new double[][] {spread(slopes, others, mean - dot(slopes, sums) / rows)};
  }

  private double[][] discriminate(int from, int to, int[] others) {
    int levels = to - from;
    double rows = products[one][one];
    // Levels too rare to be kept form one more group, which is never predicted.
    double[] restSums = pick(products[one], others);
    double[] counts = new double[levels + 1];
    counts[levels] = rows;
    List<double[]> sums = new ArrayList<>();
    for (int level = 0; level < levels; level++) {
      double[] own = pick(products[from + level], others);
      sums.add(own);
      counts[level] = products[from + level][one];
      counts[levels] -= counts[level];
      Arrays.setAll(restSums, i -> restSums[i] - own[i]);
    }
    sums.add(restSums);
    DecompositionSolver within = scatter(others, sums, counts);
    double[] overall = pick(products[one], others);
    double[][] weights = new double[levels][];
    for (int level = 0; level < levels; level++) {
      // A rare level's mean is drawn towards the overall one, as if it had one more, typical, row.
      double[] shift = new double[others.length];
      double[] midway = new double[others.length];
      for (int i = 0; i < others.length; i++) {
        shift[i] = (sums.get(level)[i] - counts[level] * overall[i] / rows) / (counts[level] + 1);
        midway[i] = overall[i] / rows + shift[i] / 2;
      }
      double[] slopes = Arrays.stream(solve(within, shift)).map(slope -> slope * rows).toArray();
      weights[level] =
          spread(slopes, others, StrictMath.log(counts[level] / rows) - dot(slopes, midway));
    }
    return weights;
  }

  /** Factorises the scatter of the terms about the means of some groups, with the ridge added. */
  private DecompositionSolver scatter(int[] others, List<double[]> sums, double[] counts) {
    double[][] scatter = new double[others.length][others.length];
    for (int i = 0; i < others.length; i++) {
      for (int j = 0; j <= i; j++) {
        double value = products[others[i]][others[j]];
        for (int group = 0; group < counts.length; group++) {
          value -=
              counts[group] < 0.5 ? 0 : sums.get(group)[i] * sums.get(group)[j] / counts[group];
        }
        scatter[i][j] = value;
        scatter[j][i] = value;
      }
      scatter[i][i] += RIDGE_ROWS + RIDGE_SHARE * products[one][one];
    }
    return new CholeskyDecomposition(new Array2DRowRealMatrix(scatter, false)).getSolver();
  }

  private static double[] solve(DecompositionSolver solver, double[] right) {
    return solver.solve(new ArrayRealVector(right, false)).toArray();
  }

  private static double[] pick(double[] row, int[] positions) {
    return Arrays.stream(positions).mapToDouble(position -> row[position]).toArray();
  }

  private static double dot(double[] left, double[] right) {
    return IntStream.range(0, left.length).mapToDouble(i -> left[i] * right[i]).sum();
  }

  private double[] spread(double[] slopes, int[] others, double intercept) {
    double[] weights = new double[one + 1];
    for (int i = 0; i < others.length; i++) {
      weights[others[i]] = slopes[i];
    }
    weights[one] = intercept;
    return weights;
  }
}

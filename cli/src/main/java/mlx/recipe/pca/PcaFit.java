package mlx.recipe.pca;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import mlx.core.Context;
import mlx.core.Progress;
import mlx.recipe.FitErrors;
import mlx.recipe.RecipeBuilder;
import mlx.recipe.StepSpec;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.column.SparseVector;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Seeds;
import mlx.runtime.common.Words;
import mlx.runtime.recipe.Program.Slot;
import mlx.runtime.step.Packed;
import mlx.runtime.step.Pca;
import mlx.runtime.step.TypeChecks;
import mlx.stats.Moments;
import mlx.stats.TopKCounter;

/**
 * Finds principal components: exactly for a few variables, and otherwise by randomised subspace
 * iteration (Halko, Martinsson and Tropp, 2011).
 */
public final class PcaFit {
  private static final int MOST_EXACT = 500;
  private static final int MOST_UNPACKED = 100_000;
  private static final int FEWEST_PASSES = 4;
  private static final int MOST_PASSES = 30;

  /** A small problem gets more passes, until they have cost this many multiplications. */
  private static final double BUDGET = 4e9;

  private PcaFit() {}

  /** Adds {@code count} components of the columns, named {@code prefix} and a number from 1. */
  public static StepSpec of(String cols, int count, String prefix, long seed) {
    if (count < 1) {
      throw MlxException.usage("-k must be 1 or more", "Give the number of components to keep.");
    }
    return builder -> builder.add(fit(builder, builder.select(cols), count, prefix, seed));
  }

  private static Pca fit(
      RecipeBuilder builder, List<Field> fields, int count, String prefix, long seed) {
    List<String> names =
        IntStream.rangeClosed(1, Math.min(count, TopKCounter.LIMIT))
            .mapToObj(i -> prefix + i)
            .toList();
    for (String name : names) {
      if (builder.names().contains(name)) {
        throw MlxException.badData(
            builder.input().name() + ": there is already a column '" + name + "'",
            "Give the new ones another --prefix.");
      }
    }
    List<Moments> moments = moments(builder, fields);
    List<Pca.InputColumn> inputs = inputs(builder, fields, moments);
    long width = inputs.stream().mapToLong(Pca.InputColumn::width).sum();
    requireRoom(count, width, builder.rows());
    List<Slot> slots = new ArrayList<>(builder.slots(fields.stream().map(Field::name).toList()));
    // A large constant's rounding errors would outweigh small variables, so it is taken as missing.
    List<Integer> constants = new ArrayList<>();
    for (int i = 0, variable = 0; i < inputs.size(); variable += inputs.get(i++).width()) {
      if (inputs.get(i).size() == null && moments.get(i).isConstant()) {
        slots.set(i, builder.derive(List.of(slots.get(i)), ColumnType.NUMBER, in -> null));
        constants.add(variable);
      }
    }
    CovarianceOperator scatter =
        new CovarianceOperator(
            builder.engine(), builder.batches(slots), inputs, (int) width, builder.rows());
    double size =
        Arrays.stream(scatter.means()).map(mean -> mean * mean).sum() * (double) builder.rows();
    if (!(scatter.trace() > 1e-12 * size) || Double.isInfinite(scatter.trace())) {
      throw MlxException.badData(
          "the columns do not vary, so they have no components", "Name other columns.");
    }
    int basis = count + Math.max(10, count / 10);
    Matrices.Spectrum spectrum =
        width <= Math.max(MOST_EXACT, basis)
            ? Matrices.spectrum(scatter.whole())
            : iterate(builder.engine().context(), scatter, (int) width, basis, seed);
    constants.forEach(variable -> Arrays.fill(spectrum.vectors()[variable], 0));
    boolean packed =
        width * count > MOST_UNPACKED && inputs.stream().anyMatch(input -> input.size() != null);
    return new Pca(
        seed,
        inputs,
        IntStream.range(0, count)
            .parallel()
            .mapToObj(i -> component(names.get(i), spectrum, i, scatter, builder.rows(), packed))
            .toList());
  }

  /** Of each column's numbers, or of the sizes of its vectors. */
  private static List<Moments> moments(RecipeBuilder builder, List<Field> fields) {
    List<Slot> summarised = new ArrayList<>();
    for (Field field : fields) {
      Slot slot = builder.slot(field.name());
      if (field.type() == ColumnType.SPARSE) {
        slot =
            builder.derive(
                List.of(slot),
                ColumnType.INTEGER,
                in -> in[0] instanceof SparseVector sparse ? (Object) (long) sparse.size() : null);
      }
      TypeChecks.requireNumeric(field.name(), slot.kind());
      summarised.add(slot);
    }
    return builder.moments(summarised);
  }

  private static List<Pca.InputColumn> inputs(
      RecipeBuilder builder, List<Field> fields, List<Moments> moments) {
    List<Pca.InputColumn> inputs = new ArrayList<>();
    List<String> incomplete = new ArrayList<>();
    for (int i = 0; i < fields.size(); i++) {
      String name = fields.get(i).name();
      double mean = FitErrors.requireMean(moments.get(i), name);
      boolean sparse = fields.get(i).type() == ColumnType.SPARSE;
      inputs.add(
          sparse
              ? new Pca.InputColumn(name, null, Math.max(1, (int) mean))
              : new Pca.InputColumn(name, mean, null));
      if (moments.get(i).count() < builder.rows()) {
        incomplete.add(name);
      }
    }
    long missing = moments.stream().mapToLong(column -> builder.rows() - column.count()).sum();
    if (missing > 0) {
      builder
          .notes()
          .note(
              "took "
                  + Words.count(missing, "missing value")
                  + " in "
                  + Words.list(incomplete)
                  + " as the mean");
    }
    return inputs;
  }

  private static void requireRoom(int count, long variables, long rows) {
    if (count > variables || count > rows || rows < 2) {
      throw MlxException.badData(
          "%s of %s cannot have %s"
              .formatted(
                  Words.count(rows, "row"),
                  Words.count(variables, "column"),
                  Words.count(count, "component")),
          "Ask for fewer with -k.");
    }
    if (variables * count > Pca.MOST_LOADINGS) {
      throw MlxException.badData(
          "%s of %s are more than a recipe can hold"
              .formatted(Words.count(count, "component"), Words.count(variables, "term")),
          "Ask for fewer with -k, or shrink the vocabulary with textfeat --min-docs or --vocabulary.");
    }
  }

  private static Matrices.Spectrum iterate(
      Context context, CovarianceOperator scatter, int variables, int width, long seed) {
    double cost =
        width * ((double) scatter.cost() + 1.5 * variables * width + 20.0 * width * width);
    int passes = (int) Math.max(FEWEST_PASSES, Math.min(MOST_PASSES, BUDGET / cost));
    double[][] basis = new double[variables][width];
    for (int i = 0; i < variables; i++) {
      long first = (long) i * width;
      Arrays.setAll(basis[i], j -> Seeds.uniform(seed, first + j) - 0.5);
    }
    try (Progress progress = context.progress("principal components", passes + 1L)) {
      for (int pass = 0; pass < passes; pass++) {
        basis = scatter.times(basis);
        Matrices.orthonormalise(basis);
        progress.advance(1);
      }
      Matrices.Spectrum within =
          Matrices.spectrum(Matrices.symmetricProduct(basis, scatter.times(basis)));
      Matrices.transform(basis, within.vectors());
      return new Matrices.Spectrum(within.values(), basis);
    }
  }

  /** The sign is free, so the largest loading is made positive, as scikit-learn does. */
  private static Pca.Component component(
      String name,
      Matrices.Spectrum spectrum,
      int position,
      CovarianceOperator scatter,
      long rows,
      boolean packs) {
    double[] vector = Arrays.stream(spectrum.vectors()).mapToDouble(row -> row[position]).toArray();
    // A tie that only rounding breaks goes to the first.
    double largest =
        Arrays.stream(vector)
            .reduce(0, (best, x) -> Math.abs(x) > Math.abs(best) * (1 + 1e-9) ? x : best);
    Arrays.setAll(vector, i -> largest < 0 ? -vector[i] : vector[i]);
    Packed packed = packs ? Packed.of(vector) : null;
    double[] stored = packed == null ? vector : packed.unpack(vector.length);
    double offset =
        IntStream.range(0, stored.length).mapToDouble(i -> stored[i] * scatter.means()[i]).sum();
    double spread = Math.max(0, spectrum.values()[position]);
    List<Double> loadings = packs ? List.of() : Arrays.stream(vector).boxed().toList();
    return new Pca.Component(
        name, spread / (double) (rows - 1), spread / scatter.trace(), offset, loadings, packed);
  }
}

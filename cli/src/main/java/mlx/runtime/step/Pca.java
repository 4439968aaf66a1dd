package mlx.runtime.step;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import mlx.recipe.StepSpec;
import mlx.recipe.Values;
import mlx.recipe.pca.Matrices;
import mlx.recipe.pca.PcaFit;
import mlx.runtime.column.ColumnType;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.spark.CatalystCompiler;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/** Adds the principal components of some columns, centred on the means that it learned. */
public record Pca(long seed, List<Input> columns, List<Component> components)
    implements Step, Rule {
  /** The most loadings that a step may hold. */
  public static final int MOST_LOADINGS = 1 << 25;

  /**
   * A number with its mean, or a sparse column with its size. A number is one variable, and a
   * sparse column one for each position.
   */
  public record Input(String column, @Nullable Double mean, @Nullable Integer size)
      implements Serializable {
    public Input {
      Values.check(
          (mean == null) != (size == null), "a column that is neither a number nor sparse");
      Values.check(size == null || size > 0, "a sparse column without positions");
    }

    public int width() {
      return size == null ? 1 : size;
    }
  }

  /**
   * One component: the variables times their loadings, less {@code offset}. Numbers are centred
   * first; the offset does the same for sparse columns without making them dense.
   *
   * @param explained its share of the variance of all the variables
   * @param loadings one for each variable, unless they are {@code packed}
   */
  public record Component(
      String column,
      double variance,
      double explained,
      double offset,
      List<Double> loadings,
      @Nullable Packed packed)
      implements Serializable {
    public double[] weights(int variables) {
      return packed != null
          ? packed.unpack(variables)
          : loadings.stream().mapToDouble(Double::doubleValue).toArray();
    }
  }

  public Pca {
    long variables = columns.stream().mapToLong(Input::width).sum();
    Values.check(
        variables > 0 && !components.isEmpty() && variables * components.size() <= MOST_LOADINGS,
        "no loadings, or too many");
    Values.check(
        components.stream()
            .allMatch(one -> one.loadings.size() == (one.packed == null ? variables : 0)),
        "loadings that do not fit their columns");
  }

  /** Adds {@code count} components of the columns, named {@code prefix} and a number from 1. */
  public static StepSpec of(String cols, int count, String prefix, long seed) {
    if (count < 1) {
      throw MlxException.usage("-k must be 1 or more", "Give the number of components to keep.");
    }
    return draft -> draft.add(PcaFit.of(draft, draft.select(cols), count, prefix, seed));
  }

  public int variables() {
    return columns.stream().mapToInt(Input::width).sum();
  }

  @Override
  public Transform bind(CatalystCompiler compiler, List<DataType> types) {
    for (int i = 0; i < types.size(); i++) {
      ColumnType kind = ColumnType.of(types.get(i));
      if (columns.get(i).size == null) {
        Values.requireNumeric(columns.get(i).column, kind);
      } else {
        Values.require(kind == ColumnType.SPARSE, columns.get(i).column, kind, "a sparse column");
      }
    }
    // Damage must be an error now, and not a missing value in every row.
    components.forEach(component -> component.weights(variables()));
    return new Transform(
        Collections.nCopies(components.size(), DataTypes.DoubleType),
        new Projecting(columns, components, variables()));
  }

  /** Travels with its loadings packed, and lays them out by variable where it runs. */
  private static final class Projecting implements Transform.Kernel {
    private final List<Input> columns;
    private final List<Component> components;
    private final int variables;
    private transient double @Nullable [][] loadings;

    Projecting(List<Input> columns, List<Component> components, int variables) {
      this.columns = columns;
      this.components = components;
      this.variables = variables;
    }

    @Override
    public boolean apply(@Nullable Object[] in, @Nullable Object[] out) {
      if (loadings == null) {
        loadings =
            Matrices.ofColumns(
                variables, components.size(), i -> components.get(i).weights(variables));
      }
      double[] scores = new double[out.length];
      Observation.of(columns, in).project(loadings, scores, 0, scores.length);
      for (int i = 0; i < out.length; i++) {
        out[i] = Values.number(scores[i] - components.get(i).offset);
      }
      return Arrays.asList(in).contains(null);
    }
  }

  @Override
  public Optional<String> remark(List<Rule> rules) {
    return Optional.of(
        "a missing value in " + Rule.inputsOf(rules) + ", which pca took as the mean");
  }

  @Override
  public List<String> reads() {
    return columns.stream().map(Input::column).toList();
  }

  @Override
  public List<String> writes() {
    return components.stream().map(Component::column).toList();
  }

  @Override
  public List<Pca> rules() {
    return List.of(this);
  }

  @Override
  public boolean learned() {
    return true;
  }

  @Override
  public List<String> command() {
    String prefix = components.get(0).column.replaceFirst("1$", "");
    return new Arguments("pca")
        .add("-c", Arguments.cols(reads()))
        .add("-k", components.size())
        .addUnless("pc", "--prefix", prefix)
        .seed(seed)
        .words();
  }

  @Override
  public String describe() {
    return "Add "
        + Words.count(components.size(), "principal component")
        + " of "
        + Words.list(reads())
        + "; "
        + explanation();
  }

  public String explanation() {
    List<String> shares =
        components.stream()
            .map(one -> String.format(Locale.ROOT, "%s %.6f", one.column, one.explained))
            .toList();
    return String.format(
        Locale.ROOT,
        "explained variance: %s (%.1f%% in all)",
        Words.list(shares),
        100 * components.stream().mapToDouble(Component::explained).sum());
  }
}

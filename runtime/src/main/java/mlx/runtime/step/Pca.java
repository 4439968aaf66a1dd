package mlx.runtime.step;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import mlx.runtime.column.Batch;
import mlx.runtime.column.CellType;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.DenseRows;
import mlx.runtime.column.Finding;
import mlx.runtime.column.NumberColumn;
import mlx.runtime.column.Reporter;
import mlx.runtime.common.Json;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import org.jspecify.annotations.Nullable;

/** Adds the principal components of some columns, centred on the means that it learned. */
public record Pca(long seed, List<InputColumn> columns, List<Component> components)
    implements Step, Rule {
  /** The most loadings that a step may hold. */
  public static final int MOST_LOADINGS = 1 << 25;

  /**
   * A number with its mean, or a sparse column with its size. A number is one variable, and a
   * sparse column one for each position.
   */
  public record InputColumn(String column, @Nullable Double mean, @Nullable Integer size)
      implements Serializable {
    public InputColumn {
      Json.check((mean == null) != (size == null), "a column that is neither a number nor sparse");
      Json.check(size == null || size > 0, "a sparse column without positions");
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
    long variables = columns.stream().mapToLong(InputColumn::width).sum();
    Json.check(
        variables > 0 && !components.isEmpty() && variables * components.size() <= MOST_LOADINGS,
        "no loadings, or too many");
    Json.check(
        components.stream()
            .allMatch(one -> one.loadings.size() == (one.packed == null ? variables : 0)),
        "loadings that do not fit their columns");
  }

  public int variables() {
    return columns.stream().mapToInt(InputColumn::width).sum();
  }

  @Override
  public Transform bind(List<CellType> types, Binding binding) {
    for (int i = 0; i < types.size(); i++) {
      ColumnType kind = types.get(i).kind();
      if (columns.get(i).size == null) {
        TypeChecks.requireNumeric(columns.get(i).column, kind);
      } else {
        TypeChecks.require(
            kind == ColumnType.SPARSE, columns.get(i).column, kind, "a sparse column");
      }
    }
    // Damage must be an error now, and not a missing value in every row.
    components.forEach(component -> component.weights(variables()));
    return new Transform(
        Collections.nCopies(components.size(), CellType.of(ColumnType.NUMBER)),
        new Projecting(columns, components, variables()));
  }

  /** Travels with its loadings packed, and lays them out by variable where it runs. */
  private static final class Projecting implements Transform.Kernel {
    private final List<InputColumn> columns;
    private final List<Component> components;
    private final int variables;
    private transient volatile double @Nullable [][] loadings;

    Projecting(List<InputColumn> columns, List<Component> components, int variables) {
      this.columns = columns;
      this.components = components;
      this.variables = variables;
    }

    @Override
    public Column[] apply(Batch in, Reporter reporter) {
      double[][] basis = loadings;
      if (basis == null) {
        basis =
            DenseRows.ofColumns(
                variables, components.size(), i -> components.get(i).weights(variables));
        loadings = basis;
      }
      Stream.of(in.columns()).forEach(column -> reporter.reportMissing(column, Finding.MISSING));
      double[][] out = new double[components.size()][in.rows()];
      double[] scores = new double[out.length];
      for (int row = 0; row < in.rows(); row++) {
        try {
          Arrays.fill(scores, 0);
          Observation.of(columns, in, row).project(basis, scores, 0, scores.length);
        } catch (MlxException e) {
          Arrays.fill(scores, Double.NaN);
          reporter.report(row, Finding.FAILED, e);
        }
        for (int i = 0; i < out.length; i++) {
          out[i][row] = scores[i] - components.get(i).offset;
        }
      }
      return Stream.of(out).map(NumberColumn::new).toArray(Column[]::new);
    }
  }

  @Override
  public Optional<String> diagnostic(List<Rule> rules) {
    return Optional.of(
        "a missing value in " + Rule.inputsOf(rules) + ", which pca took as the mean");
  }

  @Override
  public List<String> reads() {
    return columns.stream().map(InputColumn::column).toList();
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

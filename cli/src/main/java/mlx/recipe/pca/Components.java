package mlx.recipe.pca;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import mlx.core.Grid;
import mlx.engine.Engine;
import mlx.runtime.column.Batch;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.column.NumberColumn;
import mlx.runtime.recipe.Recipe;
import mlx.runtime.step.Pca;
import mlx.runtime.step.Terms;
import mlx.spark.SparkTypes;
import mlx.table.Table;

/** What a principal component analysis found, for reports and charts. */
public final class Components {
  private final Pca step;
  private final Recipe before;

  /** The results of the recipe's last principal component analysis, if there was one. */
  public static Optional<Components> of(Recipe recipe) {
    for (int i = recipe.steps().size() - 1; i >= 0; i--) {
      if (recipe.steps().get(i) instanceof Pca pca) {
        return Optional.of(
            new Components(pca, new Recipe(recipe.reading(), recipe.steps().subList(0, i))));
      }
    }
    return Optional.empty();
  }

  /** {@code before} is the recipe up to the step, which names the positions of sparse columns. */
  public Components(Pca step, Recipe before) {
    this.step = step;
    this.before = before;
  }

  /** The components' columns. */
  public List<String> names() {
    return step.writes();
  }

  /** Each component's share of the variance of all the variables. */
  public List<Double> explained() {
    return step.components().stream().map(Pca.Component::explained).toList();
  }

  /** A row for each component, with its variance and its share of the whole. */
  public Grid variances() {
    Grid.Builder grid = Grid.of("component", "variance", "explained", "cumulative");
    double cumulative = 0;
    for (Pca.Component component : step.components()) {
      cumulative += component.explained();
      grid.row(component.column(), component.variance(), component.explained(), cumulative);
    }
    return grid.build();
  }

  /** The explained variance, in a line. */
  public String summary() {
    return step.explanation();
  }

  /** The columns that were analysed, with a sparse one replaced by its terms. */
  public List<String> variables() {
    List<String> variables = new ArrayList<>();
    for (Pca.InputColumn input : step.columns()) {
      if (input.size() == null) {
        variables.add(input.column());
      } else {
        Terms terms =
            before
                .terms(input.column())
                .filter(known -> known.size() == input.width())
                .orElse(new Terms(input.column(), input.width(), List.of()));
        String prefix = step.columns().size() == 1 ? "" : terms.column() + ":";
        IntStream.range(0, terms.size()).forEach(i -> variables.add(prefix + terms.name(i)));
      }
    }
    return variables;
  }

  /** The weight of each of the {@link #variables} in a component, counted from 0. */
  public double[] loadings(int component) {
    return step.components().get(component).weights(step.variables());
  }

  /** The loadings as a table: {@code column}, and then a column for each component. */
  public Table loadingsTable(Engine engine) {
    List<String> variables = variables();
    List<Field> fields = new ArrayList<>(List.of(new Field("column", ColumnType.TEXT)));
    List<Column> columns =
        new ArrayList<>(List.of(Column.of(ColumnType.TEXT, variables.size(), variables::get)));
    for (String name : names()) {
      columns.add(new NumberColumn(loadings(fields.size() - 1)));
      fields.add(new Field(name, ColumnType.NUMBER));
    }
    Batch all = new Batch(variables.size(), columns.toArray(Column[]::new));
    return Table.fresh(
        engine, "the loadings", Table.Rows.held(SparkTypes.schema(fields), all.slices(Batch.ROWS)));
  }
}

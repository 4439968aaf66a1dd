package mlx.recipe.pca;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import mlx.core.Grid;
import mlx.engine.Engine;
import mlx.runtime.recipe.Recipe;
import mlx.runtime.step.Pca;
import mlx.runtime.step.Terms;
import mlx.spark.RowPartitions;
import mlx.table.Table;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.codegen.UnsafeRowWriter;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;

/** What a principal component analysis found, for reports and charts. */
public final class Components {
  private final Pca step;
  private final Recipe before;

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
    for (Pca.Input input : step.columns()) {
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
    int count = step.components().size();
    double[][] loadings = Matrices.ofColumns(variables.size(), count, this::loadings);
    StructType schema = new StructType().add("column", DataTypes.StringType);
    for (String name : names()) {
      schema = schema.add(name, DataTypes.DoubleType);
    }
    List<InternalRow> rows = new ArrayList<>();
    UnsafeRowWriter writer = new UnsafeRowWriter(count + 1);
    for (int i = 0; i < loadings.length; i++) {
      writer.reset();
      writer.write(0, UTF8String.fromString(variables.get(i)));
      for (int j = 0; j < count; j++) {
        writer.write(j + 1, loadings[i][j]);
      }
      rows.add(writer.getRow().copy());
    }
    return Table.fresh("the loadings", RowPartitions.inMemory(engine.spark(), schema, rows));
  }
}

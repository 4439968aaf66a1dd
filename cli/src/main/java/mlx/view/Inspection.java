package mlx.view;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import mlx.core.Caller;
import mlx.core.Grid;
import mlx.recipe.pca.Components;
import mlx.runtime.column.Field;
import mlx.runtime.common.Json;
import mlx.runtime.common.Words;
import mlx.runtime.model.Model;
import mlx.runtime.recipe.History;
import mlx.runtime.recipe.Recipe;
import org.jspecify.annotations.Nullable;

/** What {@code inspect} shows of one file. */
public sealed interface Inspection {
  String name();

  /** A table's columns, or those that a model learns from. */
  List<Field> fields();

  String text(Caller caller);

  ObjectNode json();

  /** A row for each column of each file. */
  static Grid table(List<Inspection> all) {
    Grid.Builder grid = Grid.of("file", "column", "type");
    all.forEach(
        one ->
            one.fields()
                .forEach(field -> grid.row(one.name(), field.name(), field.type().toString())));
    return grid.build();
  }

  /** A model's card. */
  record OfModel(Model model) implements Inspection {
    @Override
    public String name() {
      return model.name();
    }

    @Override
    public List<Field> fields() {
      return model.fields();
    }

    @Override
    public String text(Caller caller) {
      return ModelText.card(model, caller);
    }

    @Override
    public ObjectNode json() {
      return ModelTables.json(model);
    }
  }

  /** A table's size, columns and recipe. */
  record OfTable(
      String name, long rows, List<Field> fields, Recipe recipe, History.@Nullable Scored scored)
      implements Inspection {
    @Override
    public String text(Caller caller) {
      Grid.Builder columns = Grid.of("column", "type");
      for (Field field : fields) {
        String codes =
            recipe
                .levels(field.name())
                .map(levels -> ", codes of " + Words.list(levels))
                .orElse("");
        String terms =
            recipe
                .terms(field.name())
                .map(words -> ", " + Words.count(words.size(), "term"))
                .orElse("");
        columns.row(field.name(), field.type() + codes + terms);
      }
      String origin = scored == null ? "" : ", scored by " + scored.model();
      return Words.printable(
              name
                  + ": "
                  + Words.count(rows, "row")
                  + ", "
                  + Words.count(fields.size(), "column")
                  + origin)
          + "\n\n"
          + TextTable.render(columns.build(), caller)
          + ModelText.steps("Recipe", recipe)
          + Components.of(recipe)
              .map(found -> "\n" + TextTable.render(found.variances(), caller))
              .orElse("");
    }

    @Override
    public ObjectNode json() {
      ObjectNode json = Json.object().put("kind", "table").put("file", name).put("rows", rows);
      json.set("columns", Json.tree(fields));
      json.set("recipe", Json.tree(recipe.describe()));
      Components.of(recipe)
          .ifPresent(found -> json.set("explained_variance_ratio", Json.tree(found.explained())));
      return json;
    }
  }
}

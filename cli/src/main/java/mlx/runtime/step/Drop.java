package mlx.runtime.step;

import java.util.List;
import java.util.Map;
import mlx.recipe.RecipeBuilder;
import mlx.recipe.StepSpec;
import mlx.runtime.common.Words;
import mlx.table.Columns;

/** Removes columns. */
public record Drop(List<String> columns) implements Step {
  /** {@code --drop COLS}. */
  public static StepSpec parse(String cols) {
    return draft -> {
      List<String> names = draft.selectNames(cols);
      names.stream().filter(Columns.ROW::equals).forEach(RecipeBuilder::requireWritable);
      draft.add(new Drop(names));
    };
  }

  @Override
  public <T> Map<String, T> arrange(Map<String, T> before) {
    columns.forEach(before::remove);
    return before;
  }

  @Override
  public List<String> command() {
    return Arguments.recode().add("--drop", Arguments.cols(columns)).words();
  }

  @Override
  public String describe() {
    return "Drop " + Words.list(columns);
  }
}

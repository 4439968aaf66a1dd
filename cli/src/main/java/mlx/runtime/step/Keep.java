package mlx.runtime.step;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import mlx.recipe.StepSpec;
import mlx.runtime.common.Words;
import mlx.table.Columns;

/** Keeps only some columns, in the order given, and the row number. */
public record Keep(List<String> columns) implements Step {
  /** {@code --keep COLS}. */
  public static StepSpec parse(String cols) {
    return draft -> draft.add(new Keep(draft.selectNames(cols)));
  }

  @Override
  public <T> Map<String, T> arrange(Map<String, T> before) {
    List<String> order = new ArrayList<>(columns);
    boolean numberFirst = before.keySet().stream().limit(1).anyMatch(Columns.ROW::equals);
    order.add(numberFirst ? 0 : order.size(), Columns.ROW);
    Map<String, T> after = new LinkedHashMap<>();
    for (String name : order) {
      T column = before.get(name);
      if (column != null) {
        after.put(name, column);
      }
    }
    return after;
  }

  @Override
  public List<String> command() {
    return Arguments.recode().add("--keep", Arguments.cols(columns)).words();
  }

  @Override
  public String describe() {
    return "Keep only " + Words.list(columns);
  }
}

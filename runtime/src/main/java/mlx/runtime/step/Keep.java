package mlx.runtime.step;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import mlx.runtime.column.Field;
import mlx.runtime.common.Words;

/** Keeps only some columns, in the order given, and the row number. */
public record Keep(List<String> columns) implements Step {
  @Override
  public <T> Map<String, T> arrange(Map<String, T> before) {
    List<String> order = new ArrayList<>(columns);
    boolean numberFirst = before.keySet().stream().limit(1).anyMatch(Field.ROW::equals);
    order.add(numberFirst ? 0 : order.size(), Field.ROW);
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

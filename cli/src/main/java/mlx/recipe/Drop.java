package mlx.recipe;

import java.util.List;
import java.util.Map;
import mlx.core.Words;

/** Removes columns. */
public record Drop(List<String> columns) implements Step {
  @Override
  public <T> Map<String, T> arrange(Map<String, T> before) {
    columns.forEach(before::remove);
    return before;
  }

  @Override
  public String describe() {
    return "Drop " + Words.list(columns);
  }
}

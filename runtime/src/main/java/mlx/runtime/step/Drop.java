package mlx.runtime.step;

import java.util.List;
import java.util.Map;
import mlx.runtime.common.Words;

/** Removes columns. */
public record Drop(List<String> columns) implements Step {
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

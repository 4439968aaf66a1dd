package mlx.runtime.step;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import mlx.runtime.common.Words;

/** Renames columns, all at once, so that two may swap names. */
public record Rename(List<Renaming> columns) implements Step {
  /** One column's old name and new. */
  public record Renaming(String from, String to) {}

  @Override
  public <T> Map<String, T> arrange(Map<String, T> before) {
    Map<String, String> names = new HashMap<>();
    columns.forEach(change -> names.put(change.from, change.to));
    Set<String> taken = new HashSet<>(names.values());
    Map<String, T> after = new LinkedHashMap<>();
    before.forEach(
        (name, column) -> {
          // A recipe cut down to a model's needs may lack the step that freed the new name.
          if (names.containsKey(name) || !taken.contains(name)) {
            after.put(names.getOrDefault(name, name), column);
          }
        });
    return after;
  }

  @Override
  public List<String> command() {
    String pairs =
        columns.stream()
            .map(one -> Arguments.name(one.from) + "=" + Arguments.name(one.to))
            .collect(Collectors.joining(","));
    return Arguments.recode().add("--rename", pairs).words();
  }

  @Override
  public String describe() {
    return "Rename "
        + Words.list(columns.stream().map(change -> change.from + " to " + change.to).toList());
  }
}

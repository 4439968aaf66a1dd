package mlx.learn.data;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import mlx.core.Notes;

/** The columns that were kept out of a model, by reason. */
final class Exclusions {
  private final Map<String, List<String>> columns = new LinkedHashMap<>();

  void add(String column, String reason) {
    columns.computeIfAbsent(reason, key -> new ArrayList<>()).add(column);
  }

  /** Names every one, on a line for each reason. */
  void report(Notes notes) {
    columns.forEach(
        (reason, names) -> notes.note("left out " + String.join(", ", names) + ": " + reason));
  }
}

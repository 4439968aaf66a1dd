package mlx.assess;

import java.util.HashMap;
import java.util.Map;
import mlx.metric.LabelReader;
import mlx.runtime.column.Field;
import mlx.table.Columns;
import mlx.table.Table;

/** The labels in a column that no model describes. */
final class TargetLabels {
  static final int MAX_CLASSES = 1_000;

  private TargetLabels() {}

  /** The rows of each label. Counting stops soon after {@link #MAX_CLASSES} labels. */
  static Map<String, Long> count(Table table, Field column) {
    Map<String, Long> counts = new HashMap<>();
    LabelReader.count(table.dataset(), Columns.col(column.name()), MAX_CLASSES + 1)
        .forEach(
            (value, rows) -> {
              if (value.value() != null) {
                counts.merge(value.label(), rows, Long::sum);
              }
            });
    return counts;
  }
}

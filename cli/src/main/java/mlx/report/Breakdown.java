package mlx.report;

import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.assess.Assessment;
import mlx.metric.Metrics;
import mlx.runtime.column.Batch;
import mlx.table.Cells;
import mlx.table.Table;

/**
 * One model's metrics in each group of the rows.
 *
 * @param by the column or expression that made the groups
 */
public record Breakdown(String by, List<Metrics> groups) {
  private static final int CANDIDATES = 10;
  private static final int FEW_VALUES = 12;

  /** By each expression; with none, by the strongest column that is an input with few values. */
  static List<Breakdown> of(Assessment assessment, List<String> asked, Influences influences) {
    List<String> chosen =
        asked.isEmpty() ? usual(assessment.source(), influences).stream().toList() : asked;
    return chosen.stream().map(by -> new Breakdown(by, assessment.by(by).metrics())).toList();
  }

  private static Optional<String> usual(Table table, Influences influences) {
    List<String> names =
        influences.names().stream()
            .filter(table.names()::contains)
            .filter(name -> !Cells.isNested(table.schema().apply(name).dataType()))
            .limit(CANDIDATES)
            .toList();
    if (names.isEmpty()) {
      return Optional.empty();
    }
    List<List<Set<String>>> batches = table.batches(names).map(Breakdown::firstValues).collect();
    for (int c = 0; c < names.size(); c++) {
      Set<String> values = new HashSet<>();
      for (List<Set<String>> batch : batches) {
        values.addAll(batch.get(c));
      }
      if (values.size() > 1 && values.size() <= FEW_VALUES) {
        return Optional.of(names.get(c));
      }
    }
    return Optional.empty();
  }

  /** Enough of each column's distinct values to tell whether they are few. */
  private static List<Set<String>> firstValues(Batch batch) {
    return Stream.of(batch.columns())
        .map(
            column ->
                IntStream.range(0, batch.rows())
                    .mapToObj(row -> String.valueOf(column.get(row)))
                    .distinct()
                    .limit(FEW_VALUES + 1)
                    .collect(Collectors.toSet()))
        .toList();
  }
}

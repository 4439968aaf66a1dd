package mlx.view;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.assess.Evaluation;
import mlx.core.Grid;
import mlx.metric.Band;
import mlx.metric.ClassMetrics;
import mlx.metric.Confusion;
import mlx.metric.Estimate;
import mlx.metric.MetricKeys;
import mlx.metric.Metrics;
import mlx.runtime.common.Json;
import mlx.stats.Group;
import mlx.table.Grids;
import mlx.table.Names;
import org.jspecify.annotations.Nullable;

/** An evaluation for programs: as JSON, and as tables with the same keys. */
public final class EvaluationTables {
  private EvaluationTables() {}

  /** One object; or an array, with one for each model and group. */
  public static JsonNode json(Evaluation evaluation) {
    ArrayNode all = Json.object().arrayNode();
    for (Evaluation.Entry entry : evaluation.entries()) {
      Map<String, @Nullable Object> cells =
          evaluation.isSingle() ? new LinkedHashMap<>() : names(evaluation, entry);
      cells.putAll(MetricKeys.of(entry.metrics()));
      ObjectNode object = (ObjectNode) Grids.json(grid(List.of(cells))).get(0);
      Confusion confusion = entry.metrics().confusion();
      if (confusion != null) {
        object.set("confusion", Grids.json(cells(confusion)));
      }
      if (!entry.metrics().classes().isEmpty()) {
        object.set("by_class", Grids.json(byClass(entry.metrics())));
      }
      if (entry.worst() != null) {
        object.set("worst", Grids.json(entry.worst()));
      }
      if (!entry.bands().isEmpty()) {
        object.set(
            "bins",
            Grids.json(grid(entry.bands().stream().map(band -> cells(band, entry)).toList())));
      }
      all.add(object);
    }
    return evaluation.isSingle() ? all.get(0) : all;
  }

  /** A row for each model and group; or for each of their bands or worst rows, if there are any. */
  public static Grid table(Evaluation evaluation) {
    List<Map<String, @Nullable Object>> rows = new ArrayList<>();
    for (Evaluation.Entry entry : evaluation.entries()) {
      for (Map<String, @Nullable Object> cells : rows(entry, names(evaluation, entry).keySet())) {
        Map<String, @Nullable Object> row = names(evaluation, entry);
        row.putAll(cells);
        rows.add(row);
      }
    }
    return grid(rows);
  }

  /** An entry's rows, under keys that leave room for those that are {@code taken}. */
  private static List<Map<String, @Nullable Object>> rows(
      Evaluation.Entry entry, Set<String> taken) {
    Grid worst = entry.worst();
    if (worst == null) {
      return entry.bands().isEmpty()
          ? List.of(MetricKeys.of(entry.metrics()))
          : entry.bands().stream().map(band -> cells(band, entry)).toList();
    }
    List<String> keys =
        Names.distinct(Stream.concat(taken.stream(), worst.columns().stream()).toList());
    List<Map<String, @Nullable Object>> rows = new ArrayList<>();
    for (List<@Nullable Object> row : worst.rows()) {
      Map<String, @Nullable Object> cells = new LinkedHashMap<>();
      IntStream.range(0, row.size())
          .forEach(c -> cells.put(keys.get(taken.size() + c), row.get(c)));
      rows.add(cells);
    }
    return rows;
  }

  /** Each of more than two classes against the rest. */
  public static Grid byClass(Metrics metrics) {
    Grid.Builder grid = Grid.of("class", "rows", "precision", "recall", "f1", "auc");
    for (ClassMetrics each : metrics.classes()) {
      grid.row(
          each.label(),
          Estimate.count(each.rows()),
          Estimate.orNull(each.precision()),
          Estimate.orNull(each.recall()),
          Estimate.orNull(each.f1()),
          Estimate.orNull(each.auc()));
    }
    return grid.build();
  }

  private static Map<String, @Nullable Object> names(
      Evaluation evaluation, Evaluation.Entry entry) {
    Map<String, @Nullable Object> cells = new LinkedHashMap<>();
    cells.put("model", entry.model());
    Group group = entry.metrics().group();
    List<Group> parts = group.parts();
    if (evaluation.by() != null) {
      cells.put("group", parts.size() > 1 ? group.label() : group.value());
    }
    for (int part = 0; parts.size() > 1 && part < parts.size(); part++) {
      cells.put("group_" + (part + 1), parts.get(part).value());
    }
    return cells;
  }

  private static Map<String, @Nullable Object> cells(Band band, Evaluation.Entry entry) {
    return band.cells(entry.metrics().outcome().task());
  }

  private static Grid cells(Confusion confusion) {
    Grid.Builder grid = Grid.of("actual", "predicted", "count");
    List<String> actual = confusion.actualLabels();
    for (int i = 0; i < actual.size(); i++) {
      for (int j = 0; j < confusion.classes().size(); j++) {
        grid.row(actual.get(i), confusion.classes().get(j), Estimate.count(confusion.count(i, j)));
      }
    }
    return grid.build();
  }

  /** Models of different tasks have different keys; the table has them all. */
  private static Grid grid(List<Map<String, @Nullable Object>> rows) {
    List<String> columns = rows.stream().flatMap(row -> row.keySet().stream()).distinct().toList();
    Grid.Builder grid = Grid.of(columns);
    rows.forEach(row -> grid.row(columns.stream().map(row::get).toArray()));
    return grid.build();
  }
}

package mlx.view;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Stream;
import mlx.assess.Drift;
import mlx.core.Caller;
import mlx.core.Grid;
import mlx.metric.Estimate;
import mlx.runtime.common.Json;
import mlx.runtime.common.Words;
import mlx.table.Grids;
import org.jspecify.annotations.Nullable;

/** Drift as text, as a table and as JSON. */
public final class DriftView {
  private DriftView() {}

  public static String text(Drift drift, Caller caller) {
    Grid.Builder grid =
        Grid.of("column", "status", "psi", "limit", "missing before", "missing now", "detail");
    for (Drift.Shift shift : all(drift)) {
      String levels =
          shift.newLevels().isEmpty()
              ? ""
              : String.format(
                  Locale.ROOT,
                  "new levels in %.1f%%: %s",
                  100 * shift.newShare(),
                  Words.list(shift.newLevels()));
      boolean judged = shift.status() != Drift.Status.OK || !Double.isNaN(shift.limit());
      grid.row(
          shift.column(),
          judged ? shift.status().toString() : null,
          rounded(shift.psi()),
          rounded(shift.limit()),
          rounded(shift.missingBefore()),
          rounded(shift.missingNow()),
          Objects.requireNonNullElse(shift.detail(), levels));
    }
    return Words.count(drift.rows(), "row")
        + " against the training profile\n\n"
        + TextTable.render(grid.build(), caller);
  }

  private static @Nullable Double rounded(double value) {
    return Estimate.orNull(Math.rint(value * 1e4) / 1e4);
  }

  /** A row for each column, and a last one for the scores. */
  public static Grid table(Drift drift) {
    return table(all(drift));
  }

  public static JsonNode json(Drift drift) {
    ArrayNode columns = Grids.json(table(drift.columns()));
    for (int c = 0; c < columns.size(); c++) {
      ((ObjectNode) columns.get(c))
          .set("new_levels", Json.tree(drift.columns().get(c).newLevels()));
    }
    Drift.Shift score = drift.score();
    double most =
        drift.columns().stream()
            .mapToDouble(Drift.Shift::psi)
            .filter(Double::isFinite)
            .max()
            .orElse(Double.NaN);
    return Json.object()
        .put("rows", drift.rows())
        .put("drifted", !drift.failures().isEmpty())
        .put("max_psi", Estimate.orNull(most))
        .put("score_psi", Estimate.orNull(score == null ? Double.NaN : score.psi()))
        .set("columns", columns);
  }

  private static List<Drift.Shift> all(Drift drift) {
    return Stream.concat(drift.columns().stream(), Stream.ofNullable(drift.score())).toList();
  }

  private static Grid table(List<Drift.Shift> shifts) {
    Grid.Builder grid =
        Grid.of(
            "column",
            "status",
            "psi",
            "limit",
            "missing_before",
            "missing_now",
            "missing_change",
            "new_share",
            "new_levels",
            "detail");
    for (Drift.Shift shift : shifts) {
      grid.row(
          shift.column(),
          shift.status().toString(),
          Estimate.orNull(shift.psi()),
          Estimate.orNull(shift.limit()),
          Estimate.orNull(shift.missingBefore()),
          Estimate.orNull(shift.missingNow()),
          Estimate.orNull(shift.missingNow() - shift.missingBefore()),
          Estimate.orNull(shift.newShare()),
          shift.newLevels().isEmpty() ? null : String.join(", ", shift.newLevels()),
          shift.detail());
    }
    return grid.build();
  }
}

package mlx.assess;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import mlx.core.Grid;
import mlx.core.Notes;
import mlx.metric.Band;
import mlx.metric.Metrics;
import org.jspecify.annotations.Nullable;

/**
 * What {@code evaluate} found: a row for each model and group.
 *
 * @param by the expression that grouped the rows, if any
 */
public record Evaluation(@Nullable String by, List<Entry> entries) {
  /**
   * One model on one group.
   *
   * @param bands empty unless they were asked for
   * @param worst the rows with the largest loss, if they were asked for
   */
  public record Entry(String model, Metrics metrics, List<Band> bands, @Nullable Grid worst) {}

  /**
   * Works out the metrics, with {@code bins} bands unless that is 0, and notes what is undefined.
   */
  public static Evaluation of(
      List<Assessment> assessments, @Nullable String by, int bins, Notes notes) {
    return of(assessments, by, bins, 0, notes);
  }

  /** The same, with so many of the worst rows. */
  public static Evaluation of(
      List<Assessment> assessments, @Nullable String by, int bins, int worst, Notes notes) {
    List<Entry> entries = new ArrayList<>();
    for (Assessment assessment : assessments) {
      List<Metrics> metrics = assessment.metrics();
      List<List<Band>> bands =
          bins == 0
              ? Collections.nCopies(metrics.size(), List.of())
              : assessment.bands(bins, Band.Spacing.EQUAL_ROWS);
      List<Grid> errors = worst == 0 ? null : assessment.worst(worst);
      for (int g = 0; g < metrics.size(); g++) {
        entries.add(
            new Entry(
                assessment.name(),
                metrics.get(g),
                bands.get(g),
                errors == null ? null : errors.get(g)));
      }
      MetricWarnings.note(assessment, by != null, notes);
      if (bands.stream().anyMatch(each -> each.size() < bins)) {
        notes.note(
            assessment.name()
                + ": fewer than "
                + bins
                + " bands, because equal scores stay together");
      }
    }
    MetricWarnings.noteDifferences(assessments, notes);
    return new Evaluation(by, entries);
  }

  /** Whether it is one model on all the rows. */
  public boolean isSingle() {
    return by == null && entries.size() == 1;
  }

  /** The columns or expressions that grouped the rows. */
  public List<String> groupings() {
    return by == null
        ? List.of()
        : entries.get(0).metrics.group().parts().size() > 1 ? GroupBy.parts(by) : List.of(by);
  }

  public boolean hasSeveralModels() {
    return entries.stream().map(Entry::model).distinct().count() > 1;
  }

  /** Each way in which a model fails a requirement on a group. */
  public List<String> failures(List<Requirement> requirements) {
    List<String> failures = new ArrayList<>();
    boolean several = hasSeveralModels();
    for (Entry entry : entries) {
      String place =
          (several ? entry.model() + ": " : "")
              + (by == null ? "" : by + " = " + entry.metrics().group().label() + ": ");
      for (Requirement requirement : requirements) {
        requirement.failure(entry.metrics()).ifPresent(why -> failures.add(place + why));
      }
    }
    return failures;
  }
}

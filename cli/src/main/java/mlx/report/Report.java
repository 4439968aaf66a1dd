package mlx.report;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import mlx.assess.Assessment;
import mlx.assess.CurveTable;
import mlx.assess.Evaluation;
import mlx.chart.Chart;
import mlx.core.Notes;
import mlx.metric.Confusion;
import mlx.metric.Curve;
import mlx.metric.OperatingPoint;
import mlx.metric.ScoredRows;
import mlx.runtime.feature.Task;
import mlx.runtime.model.Importance;
import mlx.runtime.model.Model;
import mlx.runtime.recipe.Replay;

/**
 * The metrics and charts of a report page.
 *
 * @param appraisals one for each thing that is predicted
 * @param comparison a chart of the models' metrics, if there are several
 * @param curves the curves of classes, or the errors of estimates
 * @param confusions the confusion tables of the models that have no sweep
 */
public record Report(
    Evaluation evaluation,
    List<Appraisal> appraisals,
    List<Chart> comparison,
    List<Chart> curves,
    List<Sweep> sweeps,
    List<Chart> confusions,
    List<Chart> importances) {
  /** The slider's thresholds are this many to the unit. */
  public static final int STEPS = 1000;

  private static final int MAX_CLASS_CURVES = 12;

  /** One model's counts at each of the slider's thresholds, from 1 down to 0. */
  public record Sweep(Evaluation.Entry entry, List<OperatingPoint> points) {}

  /**
   * What the user asked for.
   *
   * @param by the columns or expressions to group the rows by, one after another
   * @param worst how many of the worst rows to list
   */
  public record Wishes(List<String> by, int worst, Replay.Mode mode) {}

  /** The report on some assessments, and on the models behind them where those are known. */
  public static Report of(
      List<Assessment> assessments, List<Model> models, Wishes wishes, Notes notes) {
    Evaluation evaluation = Evaluation.of(assessments, null, 0, notes);
    List<Sweep> sweeps = new ArrayList<>();
    List<Chart> confusions = new ArrayList<>();
    for (int i = 0; i < assessments.size(); i++) {
      Assessment assessment = assessments.get(i);
      Evaluation.Entry entry = evaluation.entries().get(i);
      if (assessment.outcome().twoClasses() && hasProbabilities(assessment)) {
        sweeps.add(new Sweep(entry, assessment.steps(STEPS)));
      } else if (entry.metrics().confusion() != null) {
        confusions.add(EvaluationChart.confusion(entry));
      }
    }
    Map<String, List<Importance>> importances = new LinkedHashMap<>();
    for (int i = 0; i < models.size(); i++) {
      importances.put(assessments.get(i).name(), models.get(i).importances());
    }
    List<Appraisal> appraisals = new ArrayList<>();
    for (Contest contest : Contest.among(assessments)) {
      Model model = models.isEmpty() ? null : models.get(assessments.indexOf(contest.leader()));
      appraisals.add(Appraisal.of(contest, model, wishes));
    }
    return new Report(
        evaluation,
        appraisals,
        evaluation.isSingle() ? List.of() : List.of(EvaluationChart.comparison(evaluation)),
        curves(assessments),
        sweeps,
        confusions,
        models.isEmpty()
            ? List.of()
            : List.of(ImportanceChart.of(importances, ImportanceChart.USUAL_FEATURES)));
  }

  static boolean hasProbabilities(Assessment assessment) {
    return assessment.rows().scale() == ScoredRows.ScoreScale.PROBABILITY;
  }

  private static List<Chart> curves(List<Assessment> assessments) {
    List<Chart> charts = new ArrayList<>();
    List<Assessment> binary = new ArrayList<>();
    List<Assessment> numeric = new ArrayList<>();
    for (Assessment assessment : assessments) {
      if (assessment.outcome().task() == Task.REGRESS) {
        numeric.add(assessment);
        continue;
      }
      List<String> present = classesWithRows(assessment);
      if (present.size() < 2 || assessment.rows().scale() == ScoredRows.ScoreScale.LABEL) {
        continue;
      }
      if (assessment.outcome().twoClasses()) {
        binary.add(assessment);
      } else if (present.size() <= MAX_CLASS_CURVES) {
        charts.add(CurveChart.ofEachClass(assessment, present));
      }
    }
    for (Curve curve : Curve.values()) {
      List<Assessment> able =
          binary.stream().filter(a -> curve != Curve.CALIBRATION || hasProbabilities(a)).toList();
      if (!able.isEmpty()) {
        charts.add(CurveChart.of(new CurveTable(curve, 0, null, null, null), able));
      }
    }
    if (!numeric.isEmpty()) {
      ErrorCharts errors = new ErrorCharts(numeric);
      charts.addAll(List.of(errors.predictedAgainstActual(), errors.residuals()));
      charts.addAll(errors.intervals());
    }
    return charts;
  }

  private static List<String> classesWithRows(Assessment assessment) {
    Confusion table = Objects.requireNonNull(assessment.metrics().get(0).confusion());
    return IntStream.range(0, table.classes().size())
        .filter(k -> table.actual(k) > 0)
        .mapToObj(table.classes()::get)
        .toList();
  }
}

package mlx.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import mlx.assess.Assessment;
import mlx.assess.CurveTable;
import mlx.chart.Chart;
import mlx.chart.Plot;
import mlx.chart.Plot.Axis;
import mlx.chart.Plot.Mark;
import mlx.chart.Plot.Trace;
import mlx.metric.Band;
import mlx.metric.Curve;
import mlx.metric.Measure;
import mlx.metric.Metric;
import mlx.metric.OperatingPoint;
import mlx.metric.Ranking;

/** The curves of several models in one chart, each named with its area, beside that of chance. */
public final class CurveChart {
  /** Thinning to this many cells moves a curve by about a pixel. */
  private static final int CELLS = 400;

  private static final double[] ENDS = {0, 1};

  private CurveChart() {}

  /** The whole of the curve that a table holds some or all of. */
  public static Chart of(CurveTable request, List<Assessment> assessments) {
    List<Trace> traces = new ArrayList<>();
    List<Double> rates = new ArrayList<>();
    for (Assessment assessment : assessments) {
      Ranking ranking = assessment.ranking(request.positive());
      traces.add(trace(request, assessment, ranking, assessment.name()));
      OperatingPoint origin = assessment.origin(ranking);
      rates.add(origin.fn() / (origin.fn() + origin.tn()));
    }
    rates.stream().distinct().forEach(rate -> traces.add(guide(request.curve(), rate)));
    String positive =
        assessments.stream()
            .map(Assessment::outcome)
            .map(
                outcome ->
                    outcome.target()
                        + " = "
                        + (outcome.twoClasses() ? outcome.speltPositive() : request.positive()))
            .distinct()
            .collect(Collectors.joining(", "));
    return chart(request.curve(), " for " + positive, "", traces);
  }

  /** For a model of many classes, the ROC curve of each that has rows against all the others. */
  static Chart ofEachClass(Assessment assessment, List<String> classes) {
    CurveTable request = new CurveTable(Curve.ROC, 0, null, null, null);
    List<Trace> traces = new ArrayList<>();
    classes.forEach(
        label -> traces.add(trace(request, assessment, assessment.ranking(label), label)));
    traces.add(guide(Curve.ROC, Double.NaN));
    return chart(Curve.ROC, " of " + assessment.name(), "class, against the rest", traces);
  }

  private static Chart chart(Curve curve, String subject, String legend, List<Trace> traces) {
    String share = "share of rows, highest scores first";
    Chart.Titles titles =
        switch (curve) {
          case ROC -> titles("ROC" + subject, "false positive rate", "true positive rate", legend);
          case PR -> titles("Precision and recall" + subject, "recall", "precision", legend);
          case GAIN -> titles("Gain" + subject, share, "share of positives found", legend);
          case LIFT -> titles("Lift" + subject, share, "lift over chance", legend);
          case CALIBRATION ->
              titles("Calibration" + subject, "predicted probability", "observed rate", legend);
        };
    Axis y = curve == Curve.LIFT ? Axis.FROM_ZERO : Axis.SHARES;
    return Chart.of(titles, new Plot.Traces(Axis.SHARES, y, traces), List.of());
  }

  private static Chart.Titles titles(String main, String x, String y, String legend) {
    return new Chart.Titles(main, x, y, legend);
  }

  private static Trace guide(Curve curve, double rate) {
    return switch (curve) {
      case ROC, GAIN -> new Trace("chance", Mark.GUIDE, ENDS, ENDS);
      case PR -> new Trace("chance", Mark.GUIDE, ENDS, new double[] {rate, rate});
      case LIFT -> new Trace("chance", Mark.GUIDE, ENDS, new double[] {1, 1});
      case CALIBRATION -> new Trace("perfect", Mark.GUIDE, ENDS, ENDS);
    };
  }

  private static Trace trace(
      CurveTable request, Assessment assessment, Ranking ranking, String name) {
    Curve curve = request.curve();
    if (curve == Curve.CALIBRATION) {
      List<Band> bands = request.bands(assessment, ranking);
      return new Trace(
          name,
          Mark.LINE_AND_POINTS,
          bands.stream().mapToDouble(Band::meanScore).toArray(),
          bands.stream().mapToDouble(band -> band.rate().value()).toArray());
    }
    boolean pr = curve == Curve.PR;
    double area = ranking.area(pr ? Metric.AVERAGE_PRECISION : Metric.AUC).value();
    String named = String.format(Locale.ROOT, "%s (%s %.3f)", name, pr ? "AP" : "AUC", area);
    List<OperatingPoint> points =
        request.steps() == 0
            ? assessment.curve(ranking, CELLS)
            : Stream.concat(
                    Stream.of(assessment.origin(ranking)),
                    ranking.at(assessment.rows().thresholds(request.steps())).get(0).stream())
                .toList();
    return switch (curve) {
      case ROC -> line(named, points, Measure.FPR, Measure.TPR);
      case GAIN -> line(named, points, Measure.SHARE, Measure.GAIN);
      case LIFT -> line(named, points, Measure.SHARE, Measure.LIFT);
      default -> stairs(line(named, points, Measure.RECALL, Measure.PRECISION));
    };
  }

  private static Trace line(String name, List<OperatingPoint> points, Measure x, Measure y) {
    List<OperatingPoint> defined =
        points.stream().filter(point -> !Double.isNaN(point.get(y))).toList();
    return new Trace(
        name,
        Mark.LINE,
        defined.stream().mapToDouble(x::at).toArray(),
        defined.stream().mapToDouble(y::at).toArray());
  }

  /** Straight lines would flatter precision. The area under steps is the average precision. */
  private static Trace stairs(Trace line) {
    double[] x = new double[2 * line.x().length];
    double[] y = new double[x.length];
    for (int i = 0; i < line.x().length; i++) {
      x[2 * i] = i == 0 ? 0 : line.x()[i - 1];
      x[2 * i + 1] = line.x()[i];
      y[2 * i] = line.y()[i];
      y[2 * i + 1] = line.y()[i];
    }
    return new Trace(line.name(), Mark.LINE, x, y);
  }
}

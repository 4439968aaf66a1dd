package mlx.view.report;

import static mlx.view.report.Html.tag;

import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import mlx.metric.Estimate;
import mlx.metric.OperatingPoint;
import mlx.report.Report;
import mlx.report.Report.Sweep;
import mlx.runtime.feature.Outcome;

/**
 * A slider, and a confusion table for each model. A table starts at its model's own threshold, and
 * report.js fills it from its data attributes once the slider moves.
 */
final class ThresholdSlider {
  private static final Html.HtmlTemplate SLIDER =
      new Html.HtmlTemplate(
          """
          <p>A lower threshold finds more of the cases, and raises more false alarms.</p>
          <p class="slider"><label for="threshold">Try another threshold:
          <output for="threshold">%1$s</output></label>
          <input id="threshold" type="range" min="0" max="1" step="%2$s" value="%1$s" \
          autocomplete="off"></p>""");

  private static final Html.HtmlTemplate TABLE =
      new Html.HtmlTemplate(
          """
          <div class="sweep" data-model="%1$s" data-tp="%4$s" data-fp="%5$s" \
          data-fn="%6$s" data-tn="%7$s">
          <h3>%1$s</h3>
          <p class="aside">A score at or above <b data-show="threshold">%12$s</b> is positive.</p>
          <table>
          <tr><th></th><th>predicted %2$s</th><th>predicted %3$s</th></tr>
          <tr><th>actual %2$s</th><td data-show="tn">%11$s</td><td data-show="fp">%9$s</td></tr>
          <tr><th>actual %3$s</th><td data-show="fn">%10$s</td><td data-show="tp">%8$s</td></tr>
          </table>
          <p class="aside">precision <b data-show="precision"></b> recall <b data-show="recall"></b>
          F1 <b data-show="f1"></b> accuracy <b data-show="accuracy"></b></p>
          </div>""");

  private ThresholdSlider() {}

  static Html of(List<Sweep> sweeps) {
    if (sweeps.isEmpty()) {
      return Html.NOTHING;
    }
    double threshold = sweeps.get(0).entry().metrics().outcome().threshold();
    int step = (int) Math.round(Math.max(0, Math.min(1, threshold)) * Report.STEPS);
    List<Html> tables = sweeps.stream().map(ThresholdSlider::table).toList();
    return Html.join(
        Html.of(SLIDER, (double) step / Report.STEPS, 1.0 / Report.STEPS),
        tag("div class=\"cards\"", Html.join(tables)));
  }

  private static Html table(Sweep sweep) {
    Outcome outcome = sweep.entry().metrics().outcome();
    OperatingPoint point = sweep.entry().metrics().point().orElseThrow();
    return Html.of(
        TABLE,
        sweep.entry().model(),
        outcome.spell(outcome.classes().get(1 - outcome.positiveIndex())),
        outcome.speltPositive(),
        counts(sweep, OperatingPoint::tp),
        counts(sweep, OperatingPoint::fp),
        counts(sweep, OperatingPoint::fn),
        counts(sweep, OperatingPoint::tn),
        Estimate.count(point.tp()),
        Estimate.count(point.fp()),
        Estimate.count(point.fn()),
        Estimate.count(point.tn()),
        Plain.threshold(point.threshold()));
  }

  private static String counts(Sweep sweep, ToDoubleFunction<OperatingPoint> count) {
    return sweep.points().stream()
        .map(point -> Estimate.count(count.applyAsDouble(point)).toString())
        .collect(Collectors.joining(" "));
  }
}

package mlx.view;

import mlx.assess.Decision;
import mlx.core.Caller;
import mlx.core.Grid;
import mlx.runtime.common.Words;

/** What {@code promote} decided, as text and as a table. */
public final class DecisionView {
  private DecisionView() {}

  public static String text(Decision decision, Caller caller) {
    String line =
        Words.printable(decision.decision().toString().replace('_', ' ') + ": " + decision.reason())
            + "\n";
    if (decision.metric() == null) {
      return line;
    }
    Grid metrics =
        Grid.of("metric", "rows", "candidate", "current", "difference", "95% low", "95% high")
            .row(
                decision.metric(),
                decision.rows(),
                decision.candidateValue(),
                decision.currentValue(),
                decision.difference(),
                decision.differenceLow(),
                decision.differenceHigh())
            .build();
    return line + "\n" + TextTable.render(metrics, caller);
  }

  public static Grid table(Decision decision) {
    return Grid.of(
            "time",
            "decision",
            "reason",
            "rows",
            "metric",
            "candidate_value",
            "current_value",
            "difference",
            "difference_low",
            "difference_high",
            "warnings")
        .row(
            decision.time(),
            decision.decision().toString(),
            decision.reason(),
            decision.rows(),
            decision.metric(),
            decision.candidateValue(),
            decision.currentValue(),
            decision.difference(),
            decision.differenceLow(),
            decision.differenceHigh(),
            String.join(". ", decision.warnings()))
        .build();
  }
}

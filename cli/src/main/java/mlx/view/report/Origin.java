package mlx.view.report;

import static mlx.view.report.Html.tag;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import mlx.runtime.common.Words;
import mlx.runtime.model.Card;
import mlx.runtime.model.Member;
import mlx.runtime.model.Model;
import mlx.view.CalibrationView;
import mlx.view.Markup;

/**
 * How one model was made.
 *
 * @param commands the lines of a shell script that makes it again
 */
public record Origin(Model model, List<String> commands) {
  Html html() {
    Card card = model.card();
    List<Html> parts = new ArrayList<>(List.of(tag("h3", model.name())));
    String settings =
        card.settings().properties().stream()
            .map(each -> ", " + each.getKey() + " " + each.getValue().toString().replace("\"", ""))
            .collect(Collectors.joining());
    parts.add(
        tag(
            "p",
            "%s%s, seed %d. Trained on %s at %s."
                .formatted(
                    card.learner(),
                    settings,
                    card.seed(),
                    Words.count(card.rows(), "row"),
                    card.trainedAt())));

    for (Member member : model.members()) {
      if (model.members().size() > 1) {
        String share = String.format(Locale.ROOT, "%.3f", member.weight());
        parts.add(tag("h4", member.name() + ", with a weight of " + share));
      }
      List<Html> steps = member.recipe().describe().stream().map(step -> tag("li", step)).toList();
      parts.add(steps.isEmpty() ? tag("p", "No preparing steps.") : tag("ol", Html.join(steps)));
    }
    if (model.output() != null) {
      parts.add(tag("p", "Added after training: " + CalibrationView.summary(model) + "."));
    }
    parts.add(tag("pre", new Html(Markup.escape(String.join("\n", commands)))));
    return Html.join(parts);
  }
}

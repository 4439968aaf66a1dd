package mlx.view.report;

import static mlx.view.report.Html.tag;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import mlx.chart.Chart;
import mlx.core.Notes;
import mlx.core.Version;
import mlx.report.Report;
import mlx.view.chart.ChartImage;
import mlx.view.chart.ImageSize;

/** Puts the report's sections together, with their charts, styles and script inside. */
public final class ReportPage {
  private static final ImageSize HALF = new ImageSize(560, 380);
  private static final ImageSize FULL = new ImageSize(1200, 400);

  /** The policy forbids every request, so the page cannot reach a network even by mistake. */
  private static final Html.HtmlTemplate PAGE =
      new Html.HtmlTemplate(
          """
          <!DOCTYPE html>
          <html lang="en">
          <head>
          <meta charset="utf-8">
          <meta http-equiv="Content-Security-Policy" content="default-src 'none'; \
          style-src 'unsafe-inline'; script-src 'unsafe-inline'; base-uri 'none'; form-action 'none'">
          <meta name="viewport" content="width=device-width, initial-scale=1">
          <title>%1$s</title>
          <style>
          %2$s</style>
          </head>
          <body>
          <h1>%1$s</h1>
          %3$s
          <footer>Made by mlx %4$s with <code>%5$s</code></footer>
          <script>
          %6$s</script>
          </body>
          </html>
          """);

  private final Notes notes;
  private final List<Html> sections = new ArrayList<>();

  private ReportPage(Notes notes) {
    this.notes = notes;
  }

  /**
   * What the page says besides the metrics.
   *
   * @param command the command line that made it
   * @param warnings what makes the metrics less than trustworthy
   */
  public record Header(String title, String command, List<String> warnings) {}

  public static String render(Header header, Report report, List<Origin> origins, Notes notes) {
    ReportPage page = new ReportPage(notes);
    header.warnings().forEach(warning -> page.sections.add(tag("p class=\"warning\"", warning)));
    page.add(
        "Metrics",
        Html.join(MetricTable.of(report.evaluation()), page.charts(report.comparison(), FULL)));
    page.add("Curves", page.charts(report.curves(), HALF));
    page.add("Threshold", ThresholdSlider.of(report.sweeps()));
    page.add("Confusion", page.charts(report.confusions(), HALF));
    page.add("Importance", page.charts(report.importances(), FULL));
    page.add("Recipes and commands", Html.join(origins.stream().map(Origin::html).toList()));
    return Html.of(
            PAGE,
            header.title(),
            resource("report.css"),
            Html.join(page.sections),
            Version.number(),
            header.command(),
            resource("report.js"))
        .markup();
  }

  private void add(String heading, Html content) {
    if (!content.markup().isBlank()) {
      sections.add(tag("section", Html.join(tag("h2", heading), content)));
    }
  }

  private Html charts(List<Chart> charts, ImageSize size) {
    List<Html> figures = new ArrayList<>();
    for (Chart chart : charts) {
      ImageSize least = chart.panels().size() > 1 ? FULL : size;
      figures.add(tag("figure", new Html(new ChartImage(chart, least, notes).inlineSvg())));
    }
    return charts.isEmpty() ? Html.NOTHING : tag("div class=\"cards\"", Html.join(figures));
  }

  private static Html resource(String name) {
    try (InputStream in = Objects.requireNonNull(ReportPage.class.getResourceAsStream(name))) {
      return new Html(new String(in.readAllBytes(), StandardCharsets.UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

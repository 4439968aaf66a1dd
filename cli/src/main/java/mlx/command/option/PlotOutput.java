package mlx.command.option;

import java.util.function.Supplier;
import mlx.chart.Chart;
import mlx.core.Context;
import mlx.view.chart.TextChart;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The chart that a verb may draw beside its usual output. */
public final class PlotOutput {
  private @Nullable String file;

  @Option(
      names = "--plot",
      paramLabel = "FILE",
      order = 810,
      description = "Also draw a chart, to FILE.png or FILE.svg.")
  void file(String name) {
    ChartFormat.of(name);
    file = name;
  }

  @Option(names = "--title", paramLabel = "TEXT", order = 811, description = "The chart's title.")
  @Nullable String title;

  public boolean wanted() {
    return file != null;
  }

  /** Draws the chart, if one was asked for. */
  public void write(Context context, Supplier<Chart> chart) {
    if (file != null) {
      byte[] content = ChartFormat.of(file).render(context, file, titled(chart.get()), null);
      context.write(file, out -> out.write(content));
    }
  }

  /** Draws the chart in text, under what standard output shows already. */
  public void print(Context context, Chart chart) {
    context.print("\n" + TextChart.render(titled(chart), context.caller()));
  }

  private Chart titled(Chart chart) {
    Chart.Titles usual = chart.titles();
    return title == null
        ? chart
        : chart.withTitles(new Chart.Titles(title, usual.x(), usual.y(), usual.legend()));
  }
}

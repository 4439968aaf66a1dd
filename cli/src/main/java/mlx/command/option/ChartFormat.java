package mlx.command.option;

import java.nio.charset.StandardCharsets;
import java.util.Locale;
import mlx.chart.Chart;
import mlx.core.Context;
import mlx.runtime.common.MlxException;
import mlx.view.chart.ChartImage;
import mlx.view.chart.ImageSize;
import mlx.view.chart.TextChart;
import org.jspecify.annotations.Nullable;

/** The forms that a chart is written in. */
public enum ChartFormat {
  PNG,
  SVG,
  TEXT;

  /** The format that a file's name asks for; standard output gets text. */
  public static ChartFormat of(String file) {
    String name = file.toLowerCase(Locale.ROOT);
    if (name.endsWith(".png")) {
      return PNG;
    } else if (name.endsWith(".svg")) {
      return SVG;
    } else if (name.endsWith(".txt") || name.equals("-")) {
      return TEXT;
    }
    throw MlxException.usage(
        file + ": not the name of a chart", "End it with .png or .svg, or .txt for text.");
  }

  /** The file's content. The chart's notes go to standard error, as a picture may not be read. */
  public byte[] render(Context context, String file, Chart chart, @Nullable ImageSize size) {
    chart.notes().forEach(context.notes()::note);
    return switch (this) {
      case PNG -> new ChartImage(chart, context.notes()).png(size);
      case SVG -> new ChartImage(chart, context.notes()).svg(size).getBytes(StandardCharsets.UTF_8);
      case TEXT ->
          TextChart.render(chart, context.caller().writingTo(file))
              .getBytes(StandardCharsets.UTF_8);
    };
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}

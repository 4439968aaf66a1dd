package mlx.view.chart;

import mlx.chart.Chart;
import mlx.core.Notes;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import org.jspecify.annotations.Nullable;

/** A chart as a picture. It needs no display. */
public final class ChartImage {
  private static final ImageSize SLIDE = new ImageSize(960, 540);
  private static final double PNG_SCALE = 2;
  private static final double MAX_PIXELS = 16e6;

  private final Chart chart;
  private final Notes notes;
  private final ChartLayout layout;

  /** A picture that has the shape of a slide, unless its labels need more room. */
  public ChartImage(Chart chart, Notes notes) {
    this(chart, SLIDE, notes);
  }

  /** A picture of at least this size. */
  public ChartImage(Chart chart, ImageSize least, Notes notes) {
    requireFonts();
    this.chart = chart;
    this.notes = notes;
    this.layout = new ChartLayout(chart, least, notes);
  }

  /** Java reports a lack of fonts by one of several errors, on first measuring a text. */
  private static void requireFonts() {
    try {
      FontStyle.LABEL.width("mlx");
    } catch (RuntimeException | LinkageError | InternalError e) {
      throw MlxException.failure(
              "cannot draw a chart: this machine has no fonts, or Java cannot load them",
              "Install fontconfig, freetype and a font (apt install fontconfig fonts-dejavu-core),"
                  + " then run 'mlx server stop'.")
          .causedBy(e);
    }
  }

  /** The size that it has unless another is asked for. */
  public ImageSize size() {
    return layout.size();
  }

  /** The PNG file, of exactly this size if one is given. */
  public byte[] png(@Nullable ImageSize asked) {
    ImageSize natural = layout.size();
    double usual = Math.min(PNG_SCALE, Math.sqrt(MAX_PIXELS / natural.width() / natural.height()));
    ImageSize pixels = asked == null ? natural.times(usual) : asked;
    PngCanvas canvas = new PngCanvas(pixels, scaleTo(pixels));
    layout.paint(canvas, pixels.times(1 / scaleTo(pixels)));
    if (!canvas.unreadable().isEmpty()) {
      notes.warn(
          "no installed font has all the letters of "
              + Words.list(canvas.unreadable())
              + "; install one (such as fonts-noto-cjk), or write SVG");
    }
    return canvas.finish();
  }

  /** The SVG document, of exactly this size if one is given. */
  public String svg(@Nullable ImageSize asked) {
    ImageSize shown = asked == null ? layout.size() : asked;
    ImageSize whole = shown.times(1 / scaleTo(shown));
    SvgCanvas canvas = new SvgCanvas();
    layout.paint(canvas, whole);
    return canvas.finish(chart.titles().main(), whole, shown);
  }

  /** The SVG as an element of an HTML page, where it needs no namespace. */
  public String inlineSvg() {
    return svg(null).replaceFirst(" xmlns=\"[^\"]*\"", "");
  }

  private double scaleTo(ImageSize size) {
    return Math.min(size.width() / layout.size().width(), size.height() / layout.size().height());
  }
}

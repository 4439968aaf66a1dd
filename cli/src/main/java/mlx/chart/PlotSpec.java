package mlx.chart;

import java.util.List;
import java.util.Locale;
import mlx.runtime.column.Field;
import mlx.runtime.common.MlxException;
import org.jspecify.annotations.Nullable;

/** A chart of a table, as the user asked for it. */
public record PlotSpec(
    ChartKind kind,
    List<Field> x,
    List<Field> y,
    @Nullable Field by,
    @Nullable Field facet,
    @Nullable Field value,
    @Nullable Field label,
    PlotOptions options) {

  /** The kinds of chart. */
  public enum ChartKind {
    BAR,
    PIE,
    HIST,
    DENSITY,
    BOX,
    SCATTER,
    LINE,
    HEATMAP;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** How the rows behind one bar, slice, point or cell become a number. */
  public enum Stat {
    COUNT,
    SUM,
    MEAN;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /**
   * The choices that name no column; null leaves one to the kind of chart.
   *
   * @param top the most bars or slices to draw
   * @param sort whether the largest bars or slices come first
   * @param panels whether several columns get a panel each, even where they could be series
   * @param points the most points in a scatter plot
   */
  public record PlotOptions(
      @Nullable Stat stat,
      @Nullable Integer bins,
      @Nullable Integer top,
      boolean sort,
      boolean panels,
      int points,
      long seed) {}

  /** The columns whose values are summed or averaged. */
  List<Field> measures() {
    if (value != null && !y.isEmpty()) {
      throw misuse("takes its values from -y or --value, not both", "Leave one out.");
    }
    return value == null ? y : List.of(value);
  }

  /** The statistic of these measures: the one asked for, else {@code usual}, or a count of rows. */
  Stat statOf(List<Field> measures, Stat usual) {
    Stat asked = options.stat();
    if (measures.isEmpty() && asked != null && asked != Stat.COUNT) {
      throw misuse("has no column to take the " + asked + " of", "Name one with --value COL.");
    }
    return measures.isEmpty() ? Stat.COUNT : asked == null ? usual : asked;
  }

  /** The one column of {@code -x}. */
  Field onlyX() {
    if (x.size() != 1) {
      throw misuse("needs one column for -x", "Name it with -x COL; -y may name several.");
    }
    return x.get(0);
  }

  MlxException misuse(String problem, String remedy) {
    return MlxException.usage("a " + kind + " chart " + problem, remedy);
  }
}

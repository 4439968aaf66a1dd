package mlx.runtime.step;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import mlx.runtime.column.CellType;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.NumberColumn;
import mlx.runtime.column.TextColumn;
import mlx.runtime.common.Json;
import mlx.runtime.common.Words;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a number into labelled intervals that are closed on the left. The outer two are endless, so
 * every value has one.
 *
 * @param quantiles how many equal parts were asked for, if the cuts were learned
 */
public record Bucket(String column, String source, List<Double> cuts, @Nullable Integer quantiles)
    implements Step, ColumnRule {

  private static final int FEWEST_DIGITS = 6;
  private static final int MOST_DIGITS = 17;

  public Bucket {
    Json.check(rise(cuts), "cuts that do not rise");
  }

  /** Whether there are cuts, all finite, and each above the one before. */
  public static boolean rise(List<Double> cuts) {
    return !cuts.isEmpty()
        && cuts.stream().allMatch(Double::isFinite)
        && IntStream.range(1, cuts.size()).allMatch(i -> cuts.get(i - 1) < cuts.get(i));
  }

  /** Learned cuts are rounded in labels, as far as leaves them distinct. */
  private List<String> bounds() {
    for (int digits = quantiles == null ? MOST_DIGITS : FEWEST_DIGITS; ; digits++) {
      MathContext precision = new MathContext(digits);
      List<String> bounds =
          cuts.stream()
              .map(
                  cut ->
                      NumberColumn.isWhole(cut)
                          ? BigDecimal.valueOf(cut)
                          : BigDecimal.valueOf(cut).round(precision))
              .map(cut -> cut.stripTrailingZeros().toPlainString())
              .toList();
      if (digits >= MOST_DIGITS || bounds.stream().distinct().count() == bounds.size()) {
        return bounds;
      }
    }
  }

  @Override
  public Transform bind(List<CellType> types, Binding binding) {
    TypeChecks.requireNumeric(source, types.get(0).kind());
    double[] edges = cuts.stream().mapToDouble(Double::doubleValue).toArray();
    List<String> bounds = bounds();
    TextColumn.Builder labels = new TextColumn.Builder(edges.length + 1);
    for (int i = 0; i <= edges.length; i++) {
      String from = i == 0 ? "(-inf" : "[" + bounds.get(i - 1);
      labels.add((from + ", " + (i == edges.length ? "inf" : bounds.get(i)) + ")").getBytes(UTF_8));
    }
    TextColumn intervals = labels.build(new int[0]);
    return Transform.of(
        ColumnType.TEXT,
        (in, reporter) -> {
          int[] codes = new int[in.rows()];
          for (int row = 0; row < codes.length; row++) {
            int at = Arrays.binarySearch(edges, in.column(0).number(row) + 0.0);
            codes[row] = in.column(0).isMissing(row) ? -1 : at >= 0 ? at + 1 : ~at;
          }
          return new TextColumn(intervals.bytes(), intervals.starts(), intervals.ends(), codes);
        });
  }

  @Override
  public List<Bucket> rules() {
    return List.of(this);
  }

  @Override
  public boolean learned() {
    return quantiles != null;
  }

  @Override
  public List<String> command() {
    String at = learned() ? "q" + quantiles : String.join(",", bounds());
    return Arguments.recode()
        .add("--bucket", Arguments.name(column) + "=" + Arguments.name(source) + ":" + at)
        .words();
  }

  @Override
  public String describe() {
    return "Cut "
        + source
        + " at "
        + (learned() ? "its quantiles " : "")
        + Words.list(bounds())
        + (column.equals(source) ? "" : " to make " + column);
  }
}

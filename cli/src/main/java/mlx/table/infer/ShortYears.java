package mlx.table.infer;

import java.util.IntSummaryStatistics;
import java.util.regex.Matcher;
import java.util.stream.IntStream;
import mlx.runtime.parse.Dates;
import mlx.table.read.Example;

/** What the dates of one column that have years of two digits have shown. */
final class ShortYears {
  private static final Dates YEAR_FIRST = Dates.of(Dates.YEAR_FIRST, null, null);

  /** The first and the last number of the dates that could be written 24-01-15, year first. */
  private final IntSummaryStatistics leading = new IntSummaryStatistics();

  private final IntSummaryStatistics trailing = new IntSummaryStatistics();

  /** One of the dates that fall in the latest year, and that year. */
  Example example;

  int latest;
  private boolean dashed;

  ShortYears(Example example, int latest) {
    this.example = example;
    this.latest = latest;
  }

  /** Whether the parts are three pairs of digits that make a date with the year first. */
  static boolean mayLeadWithYear(Matcher parts) {
    return IntStream.of(1, 3, 4).allMatch(group -> parts.end(group) - parts.start(group) == 2)
        && YEAR_FIRST.usual(parts, true) != null;
  }

  /** Takes in a date for which {@link #mayLeadWithYear} holds. */
  void addYearFirst(Matcher parts) {
    leading.accept(Integer.parseInt(parts.group(1)));
    trailing.accept(Integer.parseInt(parts.group(4)));
    dashed |= parts.group(2).equals("-");
  }

  void add(ShortYears later) {
    leading.combine(later.leading);
    trailing.combine(later.trailing);
    dashed |= later.dashed;
    if (later.latest > latest) {
      example = later.example;
      latest = later.latest;
    }
  }

  /** Whether they have dashes, as dates with the year first mostly do. */
  boolean isDashed() {
    return dashed;
  }

  /** Whether the first number is the likelier year, since years vary less than days do. */
  boolean favoursYearFirst() {
    int narrower = trailing.getMax() - trailing.getMin() - (leading.getMax() - leading.getMin());
    return narrower > 0 || (narrower == 0 && dashed);
  }
}

package mlx.recipe.step;

import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import mlx.engine.Partitions;
import mlx.runtime.column.Batch;
import mlx.runtime.column.ColumnType;
import mlx.runtime.parse.Amount;
import mlx.runtime.parse.Markers;
import mlx.runtime.parse.Numbers;
import mlx.runtime.parse.ValueParser;
import org.jspecify.annotations.Nullable;

/** What the texts of one column show of being amounts, such as $12.50 or 19.5%. */
final class AmountSurvey implements Serializable {
  /** More distinct values than this are not counted. */
  static final int FEW_VALUES = 20;

  private static final int FIRST_ROWS = 200;

  /** The texts that are plain numbers, other amounts, and neither. A batch counts each once. */
  long plain;

  long amounts;
  long strays;

  /** Whether a cast reads every number as it stands. */
  boolean iso = true;

  /** Whether some number looks like a code, as 007 does; and whether one is plain, and not 0. */
  boolean codes;

  boolean unitless;

  final Set<String> units = new TreeSet<>();
  final Set<String> values = new HashSet<>();
  @Nullable String example;
  @Nullable String stray;

  /** A text whose value depends on the decimal mark, and the marks that all the texts allow. */
  @Nullable String twofold;

  private boolean point = true;
  private boolean comma = true;

  /** A survey of each column, from all the rows. */
  static List<AmountSurvey> of(Partitions<Batch> batches, int columns) {
    return batches.reduce(
        part -> survey(part, columns, Integer.MAX_VALUE),
        (first, later) -> {
          IntStream.range(0, columns).forEach(c -> first.get(c).add(later.get(c)));
          return first;
        });
  }

  /** The same from the first rows, which spares most text the whole pass. */
  static List<AmountSurvey> ofFirstRows(Partitions<Batch> batches, int columns) {
    List<AmountSurvey> surveys = survey(Collections.emptyIterator(), columns, 0);
    batches.forEach(
        part -> survey(part, columns, FIRST_ROWS),
        first -> {
          Collections.copy(surveys, first);
          return false;
        });
    return surveys;
  }

  private static List<AmountSurvey> survey(Iterator<Batch> batches, int columns, long rows) {
    List<AmountSurvey> surveys = new ArrayList<>();
    IntStream.range(0, columns).forEach(c -> surveys.add(new AmountSurvey()));
    for (long left = rows; left > 0 && batches.hasNext(); ) {
      Batch batch = batches.next();
      for (int c = 0; c < columns; c++) {
        AmountSurvey survey = surveys.get(c);
        if (survey.strays < FIRST_ROWS || survey.isPromising()) {
          IntStream.range(0, batch.rows())
              .limit(left)
              .mapToObj(batch.column(c)::get)
              .filter(Objects::nonNull)
              .distinct()
              .forEach(text -> survey.add(text.toString().strip()));
        }
      }
      left -= batch.rows();
    }
    return surveys;
  }

  private void add(String text) {
    if (text.isEmpty() || Markers.USUAL.isMissing(text, true)) {
      return;
    }
    Amount amount = fit(text, '.') != 0 || fit(text, ',') != 0 ? null : Amount.of(text);
    String number = amount == null ? text : amount.number();
    int withPoint = fit(number, '.');
    int withComma = fit(number, ',');
    if (withPoint == 0 && withComma == 0) {
      strays++;
      stray = stray != null ? stray : text;
      return;
    }
    point &= withPoint != 0;
    comma &= withComma != 0;
    codes |= ((withPoint | withComma) & Numbers.NUMBER) == 0;
    iso = iso && ValueParser.ISO.parse(text, ColumnType.NUMBER) != null;
    if (twofold == null && withPoint != 0 && withComma != 0 && withPoint != withComma) {
      twofold = text;
    }
    if (values.size() <= FEW_VALUES) {
      values.add(text);
    }
    if (amount == null) {
      plain++;
      unitless |= number.chars().anyMatch(c -> c >= '1' && c <= '9');
    } else {
      amounts++;
      example = example != null ? example : text;
      if (!amount.unit().isEmpty()) {
        units.add(amount.unit());
      }
    }
  }

  private static int fit(String text, char mark) {
    byte[] b = text.getBytes(StandardCharsets.UTF_8);
    return Numbers.fit(b, 0, b.length, mark);
  }

  private void add(AmountSurvey later) {
    plain += later.plain;
    amounts += later.amounts;
    strays += later.strays;
    iso &= later.iso;
    codes |= later.codes;
    unitless |= later.unitless;
    units.addAll(later.units);
    later.values.stream().limit(Math.max(0, FEW_VALUES + 1 - values.size())).forEach(values::add);
    example = example != null ? example : later.example;
    stray = stray != null ? stray : later.stray;
    twofold = twofold != null ? twofold : later.twofold;
    point &= later.point;
    comma &= later.comma;
  }

  /** Whether nothing so far says that the column is mostly other text. */
  boolean isPromising() {
    return strays <= plain + amounts;
  }

  /** Whether some texts allow only a decimal point, and others only a comma. */
  boolean hasBothMarks() {
    return !point && !comma;
  }

  /** The decimal mark, if the texts allow only one. */
  Optional<Character> mark() {
    return point == comma ? Optional.empty() : Optional.of(point ? '.' : ',');
  }
}

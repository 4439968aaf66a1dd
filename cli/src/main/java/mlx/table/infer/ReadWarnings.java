package mlx.table.infer;

import java.time.Year;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import mlx.core.Notes;
import mlx.runtime.column.ColumnType;
import mlx.runtime.common.Words;
import mlx.runtime.parse.Dates;
import mlx.runtime.parse.Markers;
import mlx.table.read.Example;
import mlx.table.read.ReadOptions;

/** What reading guessed or could not settle, gathered so that a wide table gets a few lines. */
final class ReadWarnings {

  private final Markers markers;
  private final List<String> nearlyTyped = new ArrayList<>();
  private final List<String> unlikeTraining = new ArrayList<>();
  private final List<String> ambiguous = new ArrayList<>();
  private final List<String> unusualMarkers = new ArrayList<>();
  private final List<String> offsets = new ArrayList<>();
  private final List<String> centuries = new ArrayList<>();
  private final List<String> codes = new ArrayList<>();
  private final List<String> quoted = new ArrayList<>();
  private final List<String> twins = new ArrayList<>();
  private final List<String> trimmed = new ArrayList<>();
  private final Set<String> missing = new TreeSet<>();

  ReadWarnings(Markers markers) {
    this.markers = markers;
  }

  void nearlyTyped(String column, Evidence seen) {
    boolean numbers = seen.numbers >= seen.dates;
    long typed = Math.max(seen.numbers, seen.dates);
    long others = seen.values - typed;
    Example odd = numbers ? seen.notNumber : seen.notDate;
    String kind = numbers ? "numbers" : "dates";
    if (typed > 0 && odd == null) {
      String why =
          numbers && seen.hugeWhole
              ? "have too many digits to keep"
              : "are not all written one way";
      nearlyTyped.add(
          "column '"
              + column
              + "' is text, since its "
              + kind
              + " "
              + why
              + "; see --type and "
              + (numbers ? "--decimal" : "--date-format"));
    } else if (numbers
        && typed > 0
        && seen.notNumber != null
        && (seen.amountKinds & Kinds.NUMBER) != 0) {
      nearlyTyped.add(
          "column '%s' is text, since %s is not a plain number; ingest --type or recode --cast makes it one"
              .formatted(column, odd));
    } else if (odd != null
        && (others * 10 <= typed || (others <= 3 && others < typed))
        && !odd.text().matches("0\\d+")) {
      nearlyTyped.add(
          "column '"
              + column
              + "' is text, though all "
              + kind
              + " but for "
              + Words.count(others, "cell")
              + ", such as "
              + odd
              + (seen.opensWithText
                  ? "; if that row belongs to the header, give --header-rows"
                  : "")
              + "; if that means missing, give --na");
    }
  }

  /** For a value of a file for scoring that could mean two things. */
  void unlikeTraining(String column, Example value, String how, String option) {
    unlikeTraining.add(
        "column '%s': %s is ambiguous, and the file is not written as training's was; such values are read %s, unless mlx ingest %s settles it first"
            .formatted(column, value, how, option));
  }

  void keptPadding(String column) {
    unlikeTraining.add(
        "column '"
            + column
            + "' keeps the spaces around its text, as in training; mlx ingest removes them");
  }

  void decimalMark(String column, Example value, char mark) {
    ambiguous.add(
        "column '%s': %s is ambiguous, and was read with '%s' as the decimal mark; --decimal settles it"
            .formatted(column, value, mark));
  }

  void numbersOrChoices(String column) {
    ambiguous.add(
        "column '%s' was read with a decimal comma, but may hold lists such as 1,2; --decimal , or --type %s=text settles it"
            .formatted(column, column));
  }

  void bothMarks(String withPoint, String withComma) {
    ambiguous.add(
        "column '%s' was read with a decimal point, and '%s' with a decimal comma; --decimal settles it"
            .formatted(withPoint, withComma));
  }

  void yearOrDay(String column, Example date) {
    ambiguous.add(
        "column '%s' stays text: the date %s is ambiguous, as the year could be first; --date-format ymd, dmy or mdy settles it"
            .formatted(column, date));
  }

  /** Says what was assumed of a column's offsets, and of its years of two digits. */
  void times(String column, Evidence seen, ReadOptions options) {
    Dates dates = options.dates();
    if (seen.offset != null && dates.zone() == null) {
      offsets.add(
          "column '%s': times such as %s were moved to UTC, and so were their hours and days; --zone local or --zone NAME keeps a local clock"
              .formatted(column, seen.offset));
    }
    ShortYears years = seen.shortYears;
    if (years == null) {
      return;
    }
    if (options.typing().century() == null) {
      // Dates to come are more often births, or other dates of the century before.
      (years.latest > Year.now(ZoneOffset.UTC).getValue() ? ambiguous : centuries)
          .add(
              "column '%s': %s was read as in %s, since years of two digits run from %s to %s; --century YEAR gives another first year"
                  .formatted(
                      column, years.example, years.latest, dates.century(), dates.century() + 99));
    }
    if (options.typing().dateFormat() == null
        && seen.allAre(Kinds.YEAR_FIRST)
        && (years.isDashed() || years.favoursYearFirst())) {
      ambiguous.add(
          "column '%s': %s is ambiguous, and was read with the year last; --date-format ymd, dmy or mdy settles it"
              .formatted(column, years.example));
    }
  }

  void dayOrMonth(String column, Evidence seen) {
    ambiguous.add(
        "column '"
            + column
            + "' stays text: the date "
            + seen.twofold
            + " is ambiguous, as the day or the month could be first; --date-format dmy or mdy settles it");
  }

  void quotedNumbers(String column, Evidence seen) {
    if (seen.allAre(Kinds.NUMBER)) {
      quoted.add(column);
    }
  }

  void twins(String column, Evidence seen) {

    if (seen.quotedTwin) {
      twins.add(column);
    }
  }

  void trimmed(String column) {
    trimmed.add(column);
  }

  void markers(String column, Evidence seen, ColumnType type, boolean literal) {
    boolean typed = type != ColumnType.TEXT;
    if (literal && seen.bareMarkers.containsKey("NA")) {
      codes.add(column);
    }
    (typed ? seen.markers() : seen.bareMarkers)
        .forEach(
            (marker, count) -> {
              if (markers.anywhere().contains(marker) && !(literal && marker.equals("NA"))) {
                missing.add(marker);
              } else if (typed) {
                unusualMarkers.add(
                    "column '"
                        + column
                        + "': read '"
                        + marker
                        + "' as missing in "
                        + Words.count(count, "cell")
                        + "; --na overrides");
              }
            });
  }

  /** The markers that stood for a missing value. */
  Set<String> missing() {
    return missing;
  }

  /** Says what was doubtful; with {@code all}, also what was merely decided. */
  void report(Notes notes, boolean all) {
    Words.some(unlikeTraining).forEach(notes::warn);
    Words.some(ambiguous).forEach(notes::warn);
    Words.some(nearlyTyped).forEach(notes::note);
    Words.some(unusualMarkers).forEach(notes::note);
    Words.some(offsets).forEach(notes::note);
    Words.some(all ? centuries : List.of()).forEach(notes::note);
    if (!codes.isEmpty()) {
      notes.note(
          "kept NA as a code among the others in "
              + Words.list(codes)
              + "; --na NA makes it missing");
    }
    if (!quoted.isEmpty()) {
      notes.note(
          "kept quoted numbers as text in " + Words.list(quoted) + "; ingest --type overrides");
    }
    if (!twins.isEmpty()) {
      notes.note(
          "kept texts that differ only in the spaces inside their quotes in "
              + Words.list(twins)
              + "; trim() in recode --set joins them");
    }
    if (all && !trimmed.isEmpty()) {
      notes.note("removed the spaces around unquoted text in " + Words.list(trimmed));
    }
  }
}

package mlx.table.xlsx;

import java.time.Duration;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.regex.Pattern;
import mlx.runtime.common.Labels;
import mlx.runtime.parse.Dates;
import mlx.table.Cells;
import mlx.table.Names;

/**
 * What a cell's format says about the number in it.
 *
 * @param elapsed whether it is a duration, as with {@code [h]:mm}
 * @param digits how many a format such as 00000 shows, which keeps the zeros of a postcode
 */
record CellFormat(boolean day, boolean time, boolean elapsed, int digits) {
  static final CellFormat GENERAL = new CellFormat(false, false, false, 0);

  /** The parts of a number format that are not codes: quoted text, escapes, colours and locales. */
  private static final Pattern DECORATION =
      Pattern.compile("\"[^\"]*+\"|[\\\\_*].|\\[(?![hms]++])[^\\[\\]]*+]|general");

  private static final int LAST_YEAR = 9999;
  private static final int DAYS_TO_LAST_YEARS_END = 2_958_466;

  /** Under a time of day's format, more days than this are a date, and fewer a long time. */
  private static final int DAYS_OF_A_DATE = 366;

  static CellFormat of(String format) {
    String codes = DECORATION.matcher(Names.fold(format)).replaceAll("");
    return new CellFormat(
        codes.contains("y") || codes.contains("d") || codes.contains("mmm"),
        codes.contains("h") || codes.contains("s"),
        codes.contains("["),
        codes.matches("00+") ? codes.length() : 0);
  }

  /** A format that a workbook gives by its number alone (ECMA-376, part 1, 18.8.30). */
  static CellFormat builtIn(String id) {
    return of(
        switch (id) {
          case "18", "19", "20", "21", "32", "33", "45", "47" -> "h";
          case "22" -> "d h";
          case "46" -> "[h]";
          default -> id.matches("1[4-7]|2[7-9]|3[0-6]|5[0-8]") ? "d" : "";
        });
  }

  /** The number as a field of delimited text. A duration is given in hours. */
  String text(double value, boolean from1904) {
    if (elapsed) {
      return Labels.of(Math.rint(value * 86_400_000) / 3_600_000);
    }
    if ((day || time) && value >= 0 && value < DAYS_TO_LAST_YEARS_END) {
      LocalDateTime moment = Dates.ofSerial(value, from1904);
      if (!day && value < DAYS_OF_A_DATE) {
        long hours =
            Duration.between(Dates.ofSerial(Math.floor(value), from1904), moment).toHours()
                + 24 * (long) value;
        return String.format(
            Locale.ROOT,
            "%02d%s",
            hours,
            DateTimeFormatter.ISO_LOCAL_TIME.format(moment).substring(2));
      } else if (moment.getYear() <= LAST_YEAR) {
        return !time && value == Math.rint(value)
            ? moment.toLocalDate().toString()
            : Cells.text(moment.toInstant(ZoneOffset.UTC));
      }
    }
    String plain = Labels.of(value);
    return digits > plain.length() && value >= 0 && value == Math.rint(value)
        ? "0".repeat(digits - plain.length()) + plain
        : plain;
  }

  /** The same for a cell that holds its date or time in ISO 8601. */
  String text(String iso) {
    return day && !time ? iso.replaceFirst("T00:00:00(\\.0+)?Z?$", "") : iso;
  }
}

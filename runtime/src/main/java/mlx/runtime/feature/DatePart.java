package mlx.runtime.feature;

import java.time.LocalDate;
import java.util.List;
import java.util.Locale;

/** What a learner sees of a date or timestamp, in UTC. */
public enum DatePart {
  /** Days since 1970, for a trend. */
  DAYS,
  MONTH("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"),
  WEEKDAY("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"),
  /** Hours since midnight, with their fraction. */
  HOUR;

  private final String names;

  DatePart(String... names) {
    this.names = String.join(" ", names);
  }

  List<String> levels() {
    return names.isEmpty() ? List.of() : List.of(names.split(" ", -1));
  }

  /** The number, or the level's code, at this many days since 1970. */
  double of(double days) {
    long day = (long) Math.floor(days);
    return switch (this) {
      case DAYS -> days;
      case MONTH -> LocalDate.ofEpochDay(day).getMonthValue() - 1;
      case WEEKDAY -> LocalDate.ofEpochDay(day).getDayOfWeek().getValue() - 1;
      case HOUR -> Math.rint((days - day) * 86_400) / 3_600;
    };
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}

package mlx.export;

import mlx.onnx.Tensor;

/** The parts of dates, which are days since 1970, by arithmetic on whole numbers. */
record CalendarGraph(Tensor days) {
  /** The days from 1 March of the year 0. Years that start in March end with their leap day. */
  private static final int BEFORE_1970 = 719_468;

  private static final double DAYS_A_YEAR = 365.2425;

  /** The date of a year, a month from 1 to 12 and a day, which may run past the month's end. */
  static Tensor date(Tensor year, Tensor month, Tensor day) {
    Tensor marchYear = year.minus(month.below(3).asNumber());
    return firstOfMarch(marchYear).plus(daysBefore(month.plus(-3).modulo(12))).plus(day).plus(-1);
  }

  private static Tensor firstOfMarch(Tensor year) {
    Tensor leapDays =
        year.over(4).floor().minus(year.over(100).floor()).plus(year.over(400).floor());
    return year.times(365).plus(leapDays).plus(-BEFORE_1970);
  }

  /** From March on, every five months have 153 days. */
  private static Tensor daysBefore(Tensor monthsSinceMarch) {
    return monthsSinceMarch.times(153).plus(2).over(5).floor();
  }

  /** The guess is the right year or the next, since a year starts within two days of the mean. */
  private Tensor marchYear() {
    Tensor guess = days.plus(BEFORE_1970 + 2).over(DAYS_A_YEAR).floor();
    return guess.minus(days.below(firstOfMarch(guess)).asNumber());
  }

  private Tensor daysSinceMarch() {
    return days.minus(firstOfMarch(marchYear()));
  }

  private Tensor monthsSinceMarch() {
    return daysSinceMarch().times(5).plus(2).over(153).floor();
  }

  Tensor year() {
    return marchYear().plus(monthsSinceMarch().above(9).asNumber());
  }

  /** From 1 for January. */
  Tensor month() {
    return monthsSinceMarch().plus(2).modulo(12).plus(1);
  }

  Tensor day() {
    return daysSinceMarch().minus(daysBefore(monthsSinceMarch())).plus(1);
  }

  Tensor dayOfYear() {
    return days.minus(date(year(), Tensor.of(1), Tensor.of(0)));
  }

  /** From 0 for Monday. */
  Tensor weekday() {
    return days.plus(3).modulo(7);
  }

  /** The Thursday of the week, whose year an ISO week belongs to. */
  CalendarGraph thursday() {
    return new CalendarGraph(days.minus(weekday()).plus(3));
  }
}

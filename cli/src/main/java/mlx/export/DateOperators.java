package mlx.export;

import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import mlx.onnx.Tensor;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.feature.DatePart;
import mlx.runtime.feature.Feature;

/** The parts of dates and timestamps, and arithmetic in days and seconds. */
final class DateOperators {
  private DateOperators() {}

  static void addTo(Map<String, Function<Invocation, SqlValue>> table) {
    Map<String, Function<CalendarGraph, Tensor>> parts = new HashMap<>();
    parts.put("year", CalendarGraph::year);
    parts.put("quarter", date -> date.month().plus(2).over(3).floor());
    parts.put("month", CalendarGraph::month);
    parts.put("day", CalendarGraph::day);
    parts.put("day_of_year", CalendarGraph::dayOfYear);
    parts.put("day_of_week", date -> date.weekday().plus(1).modulo(7).plus(1));
    parts.put("weekday", CalendarGraph::weekday);
    parts.put("week_of_year", date -> date.thursday().dayOfYear().plus(6).over(7).floor());
    parts.put("year_of_week", date -> date.thursday().year());
    parts.put("epoch_day", CalendarGraph::days);
    parts.put("from_epoch_day", CalendarGraph::days);
    parts.put("last_day", DateOperators::lastDay);
    parts.put("day_name", date -> name(DatePart.WEEKDAY, date.weekday()));
    parts.put("month_name", date -> name(DatePart.MONTH, date.month().plus(-1)));
    parts.forEach(
        (name, part) -> table.put(name, a -> a.gives(part.apply(new CalendarGraph(a.value(0))))));
    table.put("hour", a -> a.gives(seconds(a).over(3_600).floor().modulo(24)));
    table.put("minute", a -> a.gives(seconds(a).over(60).floor().modulo(60)));
    table.put("second", a -> a.gives(seconds(a).floor().modulo(60)));
    table.put("unix_time", a -> a.gives(seconds(a).truncated()));
    Map.of("seconds", 1e6, "millis", 1e3, "micros", 1.0)
        .forEach(
            (unit, micros) -> {
              table.put("epoch_" + unit, a -> a.gives(a.value(0).over(micros).floor()));
              table.put("from_epoch_" + unit, a -> a.gives(a.value(0).times(micros)));
            });
    List.of("add_days", "add_micros")
        .forEach(name -> table.put(name, a -> a.gives(a.value(0).plus(a.value(1)))));
    List.of("subtract_days", "date_diff")
        .forEach(name -> table.put(name, a -> a.gives(a.value(0).minus(a.value(1)))));
    table.put("make_date", DateOperators::makeDate);
    table.put("add_months", DateOperators::addMonths);
    table.put("truncate_date", a -> a.gives(startOf(a.constant(1), new CalendarGraph(a.value(0)))));
    table.put("truncate_time", a -> a.gives(truncate(a.constant(0), a.value(1))));
    table.put(
        "time_diff",
        a -> a.gives(a.value(1).minus(a.value(0)).over(micros(a.constant(2))).truncated()));
  }

  private static Tensor seconds(Invocation call) {
    return call.value(0).over(GraphColumn.MICROS_A_SECOND);
  }

  private static Tensor name(DatePart part, Tensor code) {
    List<String> names = Feature.of(new Field("", ColumnType.DATE), part).levels();
    return GraphColumn.constants(names, ColumnType.TEXT)
        .at(code.orElse(0).clip(0, names.size() - 1));
  }

  /** The 32nd of a month lies in the next one. */
  private static Tensor lastDay(CalendarGraph date) {
    CalendarGraph next = new CalendarGraph(date.days().minus(date.day()).plus(32));
    return next.days().minus(next.day());
  }

  private static SqlValue addMonths(Invocation call) {
    double unit = call.typeOf(0).equals("date") ? 1 : GraphColumn.MICROS_A_DAY;
    CalendarGraph date = new CalendarGraph(call.value(0).over(unit).floor());
    Tensor months = date.month().plus(-1).plus(call.value(1));
    Tensor same =
        CalendarGraph.date(
            date.year().plus(months.over(12).floor()), months.modulo(12).plus(1), date.day());
    Tensor last = lastDay(new CalendarGraph(same.minus(date.day()).plus(1)));
    return call.gives(call.value(0).plus(same.apply("Min", last).minus(date.days()).times(unit)));
  }

  private static Tensor startOf(String period, CalendarGraph date) {
    Tensor first = Tensor.of(1);
    return switch (period.toLowerCase(Locale.ROOT)) {
      case "week" -> date.days().minus(date.weekday());
      case "month", "mon", "mm" -> CalendarGraph.date(date.year(), date.month(), first);
      case "quarter" ->
          CalendarGraph.date(
              date.year(), date.month().minus(date.month().plus(-1).modulo(3)), first);
      default -> CalendarGraph.date(date.year(), first, first);
    };
  }

  private static Tensor truncate(String unit, Tensor time) {
    if (unit.matches("(?i)day|hour|minute|second")) {
      return time.minus(time.modulo(micros(unit)));
    }
    CalendarGraph date = new CalendarGraph(time.over(GraphColumn.MICROS_A_DAY).floor());
    return startOf(unit, date).times(GraphColumn.MICROS_A_DAY);
  }

  private static double micros(String unit) {
    if (unit.matches("(?i)month|year")) {
      throw new Inexpressible("a difference in months or years");
    }
    return ChronoUnit.valueOf(unit.toUpperCase(Locale.ROOT) + "S").getDuration().toSeconds()
        * GraphColumn.MICROS_A_SECOND;
  }

  private static SqlValue makeDate(Invocation call) {
    CalendarGraph date =
        new CalendarGraph(CalendarGraph.date(call.value(0), call.value(1), call.value(2)));
    Tensor exists = date.month().is(call.value(1)).and(date.day().is(call.value(2)));
    return call.gives(date.days()).failing(exists.not());
  }
}

package mlx.export;

import ai.onnx.proto.OnnxMl.TensorProto.DataType;
import java.time.Instant;
import java.time.ZoneId;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import mlx.onnx.OnnxFile;
import mlx.onnx.Tensor;
import mlx.runtime.column.CellType;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.column.Reporter;
import mlx.runtime.common.MlxException;
import mlx.runtime.parse.ColumnReader;
import mlx.runtime.parse.Dates;
import mlx.runtime.parse.Markers;
import mlx.runtime.parse.Reading;
import org.jspecify.annotations.Nullable;

/** A graph's inputs, each read as training read its column. Members of a blend share them. */
final class GraphInputs {
  /** A zone's changes of clock are written out up to here. */
  private static final Instant HORIZON = Instant.parse("2200-01-01T00:00:00Z");

  private record Declared(ColumnType type, String description, Tensor tensor) {}

  private final OnnxFile file;
  private final Map<String, Declared> declared = new LinkedHashMap<>();

  GraphInputs(OnnxFile file) {
    this.file = file;
  }

  /** The column of a source. Only a sparse one is wider than 1. */
  GraphColumn read(Field field, int width, Reading reading) {
    Tensor given = declare(field, width, describe(field, reading));
    return switch (field.type()) {
      case TEXT -> text(given, field, reading);
      case BOOLEAN -> Spellings.truths(given);
      case INTEGER, NUMBER -> GraphColumn.of(field.type(), unmarked(given, field, reading));
      case DATE -> GraphColumn.of(field.type(), given.over(GraphColumn.SECONDS_A_DAY).floor());
      case TIMESTAMP ->
          GraphColumn.of(
              field.type(),
              onClock(given, reading.dates().zone())
                  .times(GraphColumn.MICROS_A_SECOND)
                  .apply("Round"));
      case SPARSE, OTHER -> GraphColumn.of(field.type(), given);
    };
  }

  private Tensor declare(Field field, int width, String description) {
    Declared first = declared.get(field.name());
    if (first == null) {
      first = new Declared(field.type(), description, Tensor.input(holder(field.type())));
      declared.put(field.name(), first);
      file.input(field.name(), first.tensor, width, description);
    } else if (holder(first.type) != holder(field.type())
        || first.type.isTemporal() != field.type().isTemporal()) {
      throw MlxException.badData(
          "column '%s' is %s for one member of the blend and %s for another"
              .formatted(field.name(), first.type, field.type()),
          "Train them on the same table, or export each by itself.");
    }
    return first.tensor;
  }

  private static DataType holder(ColumnType type) {
    return type == ColumnType.TEXT || type == ColumnType.BOOLEAN
        ? DataType.STRING
        : DataType.DOUBLE;
  }

  private static String describe(Field field, Reading reading) {
    return switch (field.type()) {
      case TEXT -> "text, or \"\" if missing";
      case BOOLEAN -> "true, yes, 1 or their opposites, as text, or \"\" if missing";
      case INTEGER, NUMBER ->
          reading.hintsOrNone().amounts().contains(field.name())
              ? "a number without its unit, with 0.05 for 5%, or NaN if missing"
              : "a number, or NaN if missing";
      case DATE, TIMESTAMP ->
          Dates.LOCAL.equals(reading.zone())
              ? "seconds since 1970 on the local clock, or NaN if missing"
              : "seconds since 1970 in UTC, or NaN if missing";
      case SPARSE, OTHER -> "a sparse column with its zeros written out";
    };
  }

  /** The names of the inputs, under what each must be given. */
  Map<String, List<String>> described() {
    return declared.entrySet().stream()
        .collect(
            Collectors.groupingBy(
                input -> input.getValue().description,
                LinkedHashMap::new,
                Collectors.mapping(Map.Entry::getKey, Collectors.toList())));
  }

  /** Asks the reader that scoring uses which markers are missing here, and whether it trims. */
  private static GraphColumn text(Tensor given, Field field, Reading reading) {
    ColumnReader reader = new ColumnReader(reading, field, CellType.ANY);
    Function<String, Column> read =
        text -> reader.read(Column.of(ColumnType.TEXT, 1, row -> text), Reporter.NONE);
    String markers =
        Stream.concat(Stream.of(""), Markers.of(reading.missing()).anywhere().stream().sorted())
            .filter(marker -> read.apply(marker).isMissing(0))
            .map(marker -> "|[ \\t]*" + Spellings.quote(marker) + "[ \\t]*")
            .collect(Collectors.joining());
    boolean trims = "text".equals(read.apply(" text").get(0));
    return new GraphColumn(
        ColumnType.TEXT, trims ? Spellings.trimmed(given) : given, given.matches(markers));
  }

  /** Moments, in seconds, as the clock of training's zone showed them. */
  private static Tensor onClock(Tensor seconds, @Nullable String zone) {
    if (zone == null || zone.equals(Dates.LOCAL)) {
      return seconds;
    }
    ZoneRules rules = ZoneId.of(zone).getRules();
    List<Instant> changes = new ArrayList<>(List.of(Instant.parse("0000-01-01T00:00:00Z")));
    for (ZoneOffsetTransition next = rules.nextTransition(changes.get(0));
        next != null && next.getInstant().isBefore(HORIZON);
        next = rules.nextTransition(next.getInstant())) {
      changes.add(next.getInstant());
    }
    double[] offsets =
        changes.stream().mapToDouble(from -> rules.getOffset(from).getTotalSeconds()).toArray();
    double[] moments = changes.stream().skip(1).mapToDouble(Instant::getEpochSecond).toArray();
    return seconds.plus(Tensor.vector(offsets).at(seconds.rank(moments)));
  }

  /** With NaN for the numbers that {@code --na} named. */
  private static Tensor unmarked(Tensor given, Field field, Reading reading) {
    Tensor marked = Tensor.FALSE;
    for (String marker : reading.missing()) {
      if (reading.parser(field.name()).parse(marker, ColumnType.NUMBER) instanceof Double number) {
        marked = marked.or(given.is(number));
      }
    }
    return marked.choose(Tensor.NAN, given);
  }
}

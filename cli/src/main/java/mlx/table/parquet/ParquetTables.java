package mlx.table.parquet;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import mlx.core.Notes;
import mlx.engine.Engine;
import mlx.runtime.column.Field;
import mlx.runtime.common.Json;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.runtime.parse.Reading;
import mlx.runtime.recipe.History;
import mlx.spark.SparkTypes;
import mlx.table.read.Input;
import mlx.table.read.Loaded;
import mlx.table.read.ReadOptions;

/** Makes one table of Parquet files that have the same columns. */
public final class ParquetTables {
  private ParquetTables() {}

  public static Loaded load(Engine engine, List<ParquetFile> files, ReadOptions options) {
    ParquetSource source = ParquetSource.of(engine, files, options.layout().names());
    List<Field> fields = SparkTypes.fields(source.schema());
    Footer first = files.get(0).footer();

    // The columns differ from the footer's where a name had to be changed.
    boolean shared =
        first != null
            && first.columns().equals(fields)
            && files.stream()
                .map(ParquetFile::footer)
                .allMatch(
                    footer ->
                        footer != null
                            && footer.steps().equals(first.steps())
                            && Objects.equals(footer.scored(), first.scored()));
    if (!shared) {
      noteDropped(engine.notes(), files);
    }
    noteDurations(engine.notes(), files.get(0));
    return new Loaded(
        source,
        first != null && shared
            ? first.history()
            : History.start(Reading.typed(fields).withHints(hints(files.get(0), fields))),
        "Parquet");
  }

  /** The numbers that pandas held as categories, which only its own metadata shows. */
  private static Reading.Hints hints(ParquetFile file, List<Field> fields) {
    Set<String> categorical = new HashSet<>();
    for (JsonNode column : pandasColumns(file)) {
      if (column.path("pandas_type").asText().equals("categorical")) {
        categorical.add(column.path("field_name").asText());
      }
    }
    return new Reading.Hints(
        List.of(),
        fields.stream()
            .filter(field -> field.type().isNumeric() && categorical.contains(field.name()))
            .map(Field::name)
            .toList(),
        List.of());
  }

  /** pandas stores a duration as a bare integer, and its unit only in its own metadata. */
  private static void noteDurations(Notes notes, ParquetFile file) {
    List<String> durations = new ArrayList<>();
    for (JsonNode column : pandasColumns(file)) {
      String type = column.path("numpy_type").asText();
      if (type.startsWith("timedelta64[")) {
        durations.add(column.path("field_name").asText() + " " + type.replace("timedelta64", ""));
      }
    }
    if (!durations.isEmpty()) {
      notes.note("read durations as whole numbers, in pandas' units: " + Words.list(durations));
    }
  }

  private static Iterable<JsonNode> pandasColumns(ParquetFile file) {
    String stored = file.metadata().getFileMetaData().getKeyValueMetaData().get("pandas");
    try {
      return stored == null ? List.of() : Json.parse(stored, file.input().name()).path("columns");
    } catch (MlxException notJson) {
      return List.of(); // The rows do not depend on it.
    }
  }

  /**
   * A table that has lost one of its parts would look like a shorter one. That is an error in a
   * directory, and a warning where the user chose the files.
   */
  public static void checkParts(Notes notes, List<ParquetFile> files) {
    Map<String, List<ParquetFile>> tables = new LinkedHashMap<>();
    for (ParquetFile file : files) {
      Optional.ofNullable(file.footer())
          .map(Footer::parts)
          .ifPresent(id -> tables.computeIfAbsent(id, unused -> new ArrayList<>()).add(file));
    }
    for (List<ParquetFile> parts : tables.values()) {
      Input first = parts.get(0).input();
      Integer expected = Objects.requireNonNull(parts.get(0).footer()).partCount();
      if (expected == null || expected == parts.size()) {
        continue;
      }
      boolean lost = parts.size() < expected;
      String problem =
          "%s: its table was written in %s, and %s"
              .formatted(
                  first.name(),
                  Words.count(expected, "part"),
                  lost
                      ? "only " + parts.size() + " of them can be found"
                      : "is being read from " + parts.size() + ", so rows repeat");
      if (lost && first.inDirectory()) {
        throw MlxException.badData(
            problem, "Restore the others; or name the files one by one, to read only those.");
      }
      notes.warn(problem);
    }
  }

  /** Warns if any of the files had a recipe, which the table does not get. */
  public static void noteDropped(Notes notes, List<ParquetFile> files) {
    if (files.stream()
        .map(ParquetFile::footer)
        .anyMatch(footer -> footer != null && !footer.steps().isEmpty())) {
      notes.warn("the recipe does not fit every file and name, so the table starts a new one");
    }
  }
}

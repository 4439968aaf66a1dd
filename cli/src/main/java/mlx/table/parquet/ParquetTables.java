package mlx.table.parquet;

import java.util.List;
import java.util.Objects;
import mlx.core.Notes;
import mlx.engine.Engine;
import mlx.runtime.column.Field;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.runtime.parse.Reading;
import mlx.runtime.recipe.History;
import mlx.spark.SparkTypes;
import mlx.table.read.Loaded;
import mlx.table.read.ReadOptions;

/** Makes one table of Parquet files that have the same columns. */
public final class ParquetTables {
  private ParquetTables() {}

  public static Loaded load(Engine engine, List<ParquetFile> files, ReadOptions options) {
    ParquetSource source = ParquetSource.of(engine, files, options.layout().names());
    List<Field> fields = SparkTypes.fields(source.schema());
    Footer first = files.get(0).footer();
    requireEveryPart(files);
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
    return new Loaded(
        source,
        first != null && shared ? first.history() : History.start(Reading.typed(fields)),
        "Parquet");
  }

  /** A directory that has lost one of its parts would look like a shorter table. */
  private static void requireEveryPart(List<ParquetFile> files) {
    Footer first = files.get(0).footer();
    Integer expected = first == null ? null : first.partCount();
    if (expected != null
        && files.size() < expected
        && files.get(0).input().inDirectory()
        && ParquetSource.isOneTable(files)) {
      throw MlxException.badData(
          "%s: the table was written in %s, and only %d are there"
              .formatted(files.get(0).input().name(), Words.count(expected, "part"), files.size()),
          "Restore the others; or name the files one by one, to read only those.");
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

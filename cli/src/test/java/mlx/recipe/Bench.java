package mlx.recipe;

import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.engine.Engine;
import mlx.engine.Partitions;
import mlx.runtime.column.Batch;
import mlx.runtime.column.Column;
import mlx.runtime.column.Field;
import mlx.runtime.column.Finding;
import mlx.runtime.column.SparseVector;
import mlx.runtime.common.Json;
import mlx.runtime.model.ModelFile;
import mlx.runtime.recipe.ColumnResolver;
import mlx.runtime.recipe.Program;
import mlx.runtime.recipe.Program.Slot;
import mlx.runtime.recipe.Recipe;
import mlx.runtime.recipe.Replay;
import mlx.score.Scoring;
import mlx.table.Table;
import mlx.table.connect.TableReader;
import mlx.table.read.ReadOptions;
import mlx.testing.Engines;
import org.apache.spark.api.java.JavaRDD;

/** An engine in a test's directory, for calling the library as a verb does. */
public final class Bench implements AutoCloseable {
  private final ByteArrayOutputStream err = new ByteArrayOutputStream();
  public final Engine engine;

  public Bench(Path directory) {
    engine = Engines.noting(directory, err);
  }

  String notes() {
    return err.toString(StandardCharsets.UTF_8);
  }

  public Table read(String file) {
    return TableReader.read(engine, List.of(file), ReadOptions.DETECT);
  }

  /** The same rows in the same order, as Spark would hold a large table. */
  Table partitioned(Table table, int partitions) {
    List<Batch> batches = Batch.join(table.batches().collect()).slices(500);
    JavaRDD<Batch> rdd = engine.sparkContext().parallelize(batches, partitions);
    return table.with(
        new Table.Rows(
            table.schema(),
            OptionalLong.empty(),
            columns -> new Partitions.Distributed<>(rdd).map(batch -> batch.only(columns))),
        table.history());
  }

  /**
   * What a replay made of an input.
   *
   * @param actual null if the input does not give the target
   */
  public record Replayed(
      List<List<Object>> features, List<Object> actual, List<Finding> findings) {}

  /** Replays the recipe of a training table, cut down as a model's is, onto an input. */
  public Replayed replay(Table training, Table input, String target, String... features) {
    List<String> needed = Stream.concat(Stream.of(features), Stream.of(target)).toList();
    Recipe stored = Recipe.of(training.recipe().neededFor(needed).history(), "model");
    return replay(
        stored, input, training.field(target), Stream.of(features).map(training::field).toList());
  }

  Replayed replay(Recipe recipe, Table input, Field target, List<Field> features) {
    Replay replay = Scoring.replay(input, Replay.Mode.REPLAY);
    ColumnResolver columns = replay.of(recipe, ModelFile.FORMAT);
    List<Slot> slots = new ArrayList<>(columns.features(features));
    columns.target(target).ifPresent(slots::add);
    replay.warnings().forEach(engine.notes()::warn);
    Program program = replay.program().build(slots);
    List<Finding> findings = new ArrayList<>();
    Batch results =
        program.run(
            Batch.join(input.batches(program.loads()).collect()),
            tag -> (row, finding, detail) -> findings.add(finding));
    List<List<Object>> cells = Stream.of(results.columns()).map(Bench::cells).toList();
    return new Replayed(
        cells.subList(0, features.size()),
        cells.size() > features.size() ? cells.get(features.size()) : null,
        findings);
  }

  static List<Object> cells(Table table, String column) {
    return cells(Batch.join(table.batches(List.of(column)).collect()).column(0));
  }

  /** Every column's cells. */
  static List<List<Object>> cells(Table table) {
    return Stream.of(table.schema().fieldNames()).map(name -> cells(table, name)).toList();
  }

  private static List<Object> cells(Column column) {
    return IntStream.range(0, column.size())
        .mapToObj(column::get)
        .map(cell -> cell instanceof SparseVector vector ? Json.write(vector) : cell)
        .toList();
  }

  @Override
  public void close() {
    engine.close();
    engine.context().close();
  }
}

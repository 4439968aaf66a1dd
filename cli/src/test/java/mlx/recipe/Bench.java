package mlx.recipe;

import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import mlx.engine.Engine;
import mlx.runtime.recipe.Recipe;
import mlx.runtime.recipe.Replay;
import mlx.table.Columns;
import mlx.table.Table;
import mlx.table.connect.TableReader;
import mlx.table.read.ReadOptions;
import mlx.testing.Engines;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.classic.SparkSession;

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
    SparkSession spark = (SparkSession) engine.spark();
    JavaRDD<Row> rows =
        JavaSparkContext.fromSparkContext(spark.sparkContext())
            .parallelize(table.rows().collectAsList(), partitions);
    return table.with(spark.createDataFrame(rows, table.schema()), table.history());
  }

  /** Replays the recipe of a training table, cut down as a model's is, onto an input. */
  public Replay.Replayed replay(Table training, Table input, String target, String... features) {
    List<String> needed = Stream.concat(Stream.of(features), Stream.of(target)).toList();
    Recipe stored = Recipe.of(Recipe.of(training).neededFor(needed).history(), "model");
    return Replay.onto(
        engine,
        input,
        input.rows(),
        stored,
        Stream.of(features).map(training::field).toList(),
        training.field(target),
        Replay.Mode.REPLAY,
        "_r");
  }

  static List<Object> cells(Dataset<Row> rows, String column) {
    return rows.select(Columns.col(column)).collectAsList().stream()
        .map(row -> row.get(0))
        .toList();
  }

  @Override
  public void close() {
    engine.close();
    engine.context().close();
  }
}

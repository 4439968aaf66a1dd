package mlx.table.connect;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import mlx.core.Context;
import mlx.engine.Engine;
import mlx.runtime.column.Batch;
import mlx.runtime.column.Column;
import mlx.runtime.column.Field;
import mlx.runtime.column.LongColumn;
import mlx.table.Table;
import mlx.table.read.ReadOptions;
import mlx.table.read.Source;
import mlx.table.write.TableWriter;
import mlx.testing.Engines;
import mlx.testing.Workdir;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ConnectorTest {
  /** Stands for a database: its name is no file's, and its rows come from elsewhere. */
  private static final class Counting implements Connector, Source {
    @Override
    public Optional<OpenedInput> open(Engine engine, String name, ReadOptions options) {
      return name.equals("count://?to=*")
          ? Optional.of(new OpenedInput.TypedRows(this, "counted"))
          : Optional.empty();
    }

    @Override
    public StructType schema() {
      return new StructType().add("n", DataTypes.LongType).add(Field.ROW, DataTypes.LongType);
    }

    @Override
    public long count() {
      return 2;
    }

    @Override
    public long bytes() {
      return 32;
    }

    @Override
    @SuppressWarnings("ReturnValueIgnored") // There is only one partition.
    public <T> void scan(int[] columns, Function<Iterator<Batch>, T> pass, Predicate<T> sink) {
      Batch batch =
          new Batch(2, new Column[] {LongColumn.counting(0, 2), LongColumn.counting(0, 2)});
      sink.test(pass.apply(List.of(batch.only(columns)).iterator()));
    }
  }

  @Test
  void aSourceThatIsNoFileIsReadAloneAndWithFiles(@TempDir Path dir) {
    Workdir sh = new Workdir(dir);
    sh.write("more.csv", "n,word", "7,x");
    List<Connector> connectors = List.of(new Counting(), new DelimitedConnector());

    try (Engine engine = Engines.noting(dir, new ByteArrayOutputStream());
        Context context = engine.context()) {
      Table alone =
          new TableReader(engine, ReadOptions.DETECT, connectors).read(List.of("count://?to=*"));
      Table both =
          new TableReader(engine, ReadOptions.DETECT, connectors)
              .read(List.of("count://?to=*", "more.csv"));
      TableWriter.write(engine, alone, TableWriter.Destination.file("alone.csv"));
      TableWriter.write(engine, both, TableWriter.Destination.file("both.csv"));
    }

    assertEquals("n\n1\n2\n", sh.read("alone.csv"));
    assertEquals("n,word\n1,\n2,\n7,x\n", sh.read("both.csv"));
  }
}

package mlx.command;

import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import mlx.command.option.LostRecipe;
import mlx.command.option.TableOutput;
import mlx.engine.Engine;
import mlx.runtime.common.MlxException;
import mlx.spark.SqlQuery;
import mlx.table.Names;
import mlx.table.Table;
import mlx.table.connect.TableReader;
import mlx.table.read.ReadOptions;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "sql",
    header = "Join, group, pivot and unpivot tables with a query.",
    description =
        "Runs one Spark SQL query. NAME=FILE names a table in any format that ingest reads; standard"
            + " input, or a FILE with no name, is t. The result starts a new recipe.",
    footer = {
      "mlx sql 'SELECT Sex, avg(Survived) AS rate FROM t GROUP BY Sex' titanic.csv --to csv",
      "mlx ingest flights.csv.gz | mlx sql 'SELECT * FROM t WHERE dep_delay > 60' -o late.parquet",
      "mlx sql 'SELECT a.Name, b.Name AS companion FROM a JOIN b USING (Ticket)' a=titanic.csv b=new-passengers.csv -o pairs.csv"
    })
final class SqlCommand extends Verb {
  private static final Pattern NAMED = Pattern.compile("(?s)([\\p{L}_][\\p{L}\\p{N}_]*)=(.*)");

  @Parameters(index = "0", paramLabel = "QUERY", description = "A SELECT, or another query.")
  String sql;

  @Parameters(index = "1..*", paramLabel = "NAME=FILE", description = "The tables that it reads.")
  List<String> tables = new ArrayList<>();

  @Mixin TableOutput output;

  @Override
  void run(Engine engine) {
    Map<String, List<String>> files = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    for (String table : tables) {
      Matcher named = NAMED.matcher(table);
      boolean hasName = named.matches() && !Files.exists(engine.context().resolve(table));
      if (hasName && files.containsKey(named.group(1))) {
        throw MlxException.usage(
            "two tables are named '" + named.group(1) + "'",
            "Give each its own name, or use one glob.");
      }
      files
          .computeIfAbsent(hasName ? named.group(1) : SqlQuery.STDIN, name -> new ArrayList<>())
          .add(hasName ? named.group(2) : table);
    }
    SqlQuery query = new SqlQuery(engine.spark(), sql);
    files.forEach((name, inputs) -> query.define(name, read(engine, inputs)));
    output.withRow |= query.selectsRow();
    query.run(
        () -> read(engine, List.of()),
        names -> Names.distinct(names, "the result", engine.notes()),
        result -> output.write(engine, Table.fresh(engine, "the result", Table.Rows.of(result))));
  }

  private static Dataset<Row> read(Engine engine, List<String> inputs) {
    Table table = TableReader.read(engine, inputs, ReadOptions.DETECT);
    LostRecipe.note(engine.notes(), table, "the result of sql");
    return table.dataset();
  }
}

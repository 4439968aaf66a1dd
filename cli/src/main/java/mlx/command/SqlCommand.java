package mlx.command;

import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Stack;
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
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.IParameterPreprocessor;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "sql",
    preprocessor = SqlCommand.LeadingComment.class,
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

  /** Puts a space before a query that starts with a comment, which would pass for an option. */
  static final class LeadingComment implements IParameterPreprocessor {
    @Override
    @SuppressWarnings("JdkObsolete") // The stack is picocli's.
    public boolean preprocess(
        Stack<String> words, CommandSpec command, ArgSpec unused, Map<String, Object> info) {
      words.replaceAll(
          word ->
              word.startsWith("--")
                      && word.contains("\n")
                      && !command.optionsMap().containsKey(word.split("=", 2)[0])
                  ? " " + word
                  : word);
      return false;
    }
  }

  @Parameters(
      index = "0",
      arity = "0..1",
      paramLabel = "QUERY",
      description = "A SELECT, or another query.")
  @Nullable String first;

  @Option(
      names = {"-f", "--file"},
      paramLabel = "FILE",
      description = "Take the query from this file, in place of QUERY.")
  @Nullable String queryFile;

  @Parameters(index = "1..*", paramLabel = "NAME=FILE", description = "The tables that it reads.")
  List<String> tables = new ArrayList<>();

  @Mixin TableOutput output;

  @Override
  void run(Engine engine) {
    String sql = queryFile == null ? first : engine.context().readText(queryFile);
    if (sql == null) {
      throw MlxException.usage("no query", "Give one in quotes, or a file of one with -f.");
    } else if (queryFile != null && first != null) {
      tables.add(0, first);
    }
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

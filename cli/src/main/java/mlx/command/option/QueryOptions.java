package mlx.command.option;

import java.util.List;
import mlx.core.Context;
import mlx.core.Uris;
import mlx.runtime.common.MlxException;
import mlx.table.read.ReadOptions;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What to ask of a database, in place of a whole table in the order of its key. */
public final class QueryOptions {
  @Option(
      names = "--query",
      paramLabel = "SQL",
      description = "Read this query's result from a database, in place of a #TABLE.")
  @Nullable String query;

  @Option(names = "--query-file", paramLabel = "FILE", description = "Take that query from a file.")
  @Nullable String queryFile;

  @Option(
      names = "--order-by",
      paramLabel = "COLS",
      description = "The order of a database's rows (default: the primary key).")
  @Nullable String orderBy;

  /** The selection, which is refused unless the inputs are databases. */
  public ReadOptions.Selection of(Context context, List<String> inputs) {
    if (query != null && queryFile != null) {
      throw MlxException.usage("--query and --query-file both give a query", "Give one of them.");
    }
    if ((query != null || queryFile != null || orderBy != null)
        && (inputs.isEmpty() || !inputs.stream().allMatch(Uris::isDatabase))) {
      throw MlxException.usage(
          "--query, --query-file and --order-by are for databases",
          "Name one, as in sqlite:shop.db; to query or sort files, use mlx sql.");
    }
    return new ReadOptions.Selection(
        queryFile == null ? query : context.readText(queryFile), orderBy);
  }
}

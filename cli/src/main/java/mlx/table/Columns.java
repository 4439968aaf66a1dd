package mlx.table;

import java.util.List;
import mlx.core.MlxException;
import mlx.core.Words;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.functions;

/** Refers to columns by their literal names, which Spark would otherwise parse. */
public final class Columns {
  /** The number of each record in its source, from 1. */
  public static final String ROW = "_row";

  private Columns() {}

  /** The column of exactly this name, dots and backticks included. */
  public static Column col(String name) {
    return functions.col(quote(name));
  }

  /** The name as Spark SQL must spell it. */
  public static String quote(String name) {
    return "`" + name.replace("`", "``") + "`";
  }

  /** The error for a column that the table at {@code place} does not have. */
  public static MlxException missing(String name, List<String> known, String place) {
    return MlxException.badData(
        place + ": no column '" + name + "'", Words.didYouMean(name, known));
  }
}

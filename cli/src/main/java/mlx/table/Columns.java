package mlx.table;

import java.util.List;
import java.util.stream.IntStream;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;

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

  /** The positions of the columns that people are shown: the row number first, if at all. */
  public static int[] shown(StructType schema, boolean withRow) {
    String[] names = schema.fieldNames();
    IntStream row =
        IntStream.range(0, names.length)
            .filter(i -> names[i].equals(ROW) && (withRow || names.length == 1));
    return IntStream.concat(
            row, IntStream.range(0, names.length).filter(i -> !names[i].equals(ROW)))
        .toArray();
  }
}

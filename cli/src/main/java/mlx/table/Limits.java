package mlx.table;

import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.spark.SparkTypes;
import org.apache.spark.sql.types.DataType;

/** The sizes beyond which input is refused, so that it cannot exhaust the memory or the stack. */
public final class Limits {
  public static final int COLUMNS = 50_000;
  public static final int RECORD_BYTES = 32 << 20;
  public static final int NESTING = 64;
  public static final long FOOTER_BYTES = 256 << 20;
  public static final long UNPACKED_BYTES = 1L << 30;

  /** A workbook's text is held in memory, unlike its sheets. */
  public static final long SHARED_TEXT_BYTES = 128 << 20;

  private Limits() {}

  public static void checkColumns(int columns, String place) {
    if (columns > COLUMNS) {
      throw exceeded(
          place,
          "more than " + Words.count(COLUMNS, "column"),
          "Check the delimiter, or keep fewer columns.");
    }
  }

  /** Refuses structs, lists and maps that lie too deep inside each other. */
  public static void checkNesting(DataType type, String place) {
    if (depth(type) > NESTING) {
      throw tooDeep(place);
    }
  }

  private static int depth(DataType type) {
    int deepest = 0;
    for (DataType member : SparkTypes.members(type)) {
      deepest = Math.max(deepest, 1 + depth(member));
    }
    return deepest;
  }

  public static MlxException recordTooLong(String place) {
    return exceeded(
        place,
        "a record or field of more than " + mebibytes(RECORD_BYTES),
        "Look for a quote that is never closed, or for missing line ends.");
  }

  public static MlxException tooDeep(String place) {
    return exceeded(place, "nesting more than " + NESTING + " deep", "Flatten the data first.");
  }

  public static MlxException exceeded(String place, String what, String remedy) {
    return MlxException.badData(place + ": " + what + " is over the limit", remedy);
  }

  public static String mebibytes(long bytes) {
    return (bytes >> 20) + " MiB";
  }
}

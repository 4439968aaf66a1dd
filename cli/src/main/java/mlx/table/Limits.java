package mlx.table;

import mlx.core.MlxException;
import mlx.core.Words;

/** The sizes beyond which input is refused, so that it cannot exhaust the memory or the stack. */
final class Limits {
  static final int COLUMNS = 50_000;
  static final int RECORD_BYTES = 32 << 20;
  static final int NESTING = 64;
  static final long FOOTER_BYTES = 256 << 20;
  static final long UNPACKED_BYTES = 1L << 30;

  /** A workbook's text is held in memory, unlike its sheets. */
  static final long SHARED_TEXT_BYTES = 128 << 20;

  private Limits() {}

  static void checkColumns(int columns, String place) {
    if (columns > COLUMNS) {
      throw exceeded(
          place,
          "more than " + Words.count(COLUMNS, "column"),
          "Check the delimiter, or keep fewer columns.");
    }
  }

  static MlxException recordTooLong(String place) {
    return exceeded(
        place,
        "a record or field of more than " + mebibytes(RECORD_BYTES),
        "Look for a quote that is never closed, or for missing line ends.");
  }

  static MlxException tooDeep(String place) {
    return exceeded(place, "nesting more than " + NESTING + " deep", "Flatten the data first.");
  }

  static MlxException exceeded(String place, String what, String remedy) {
    return MlxException.badData(place + ": " + what + " is over the limit", remedy);
  }

  static String mebibytes(long bytes) {
    return (bytes >> 20) + " MiB";
  }
}

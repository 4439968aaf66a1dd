package mlx.runtime.expr;

import mlx.runtime.common.MlxException;

/** The ways in which an expression fails on a row, in Spark's words. */
final class RowErrors {
  /** The characters of text that an expression may make for one cell. */
  static final int MOST_TEXT = 32_000_000;

  private RowErrors() {}

  static MlxException byZero(String operation) {
    return MlxException.badData(
        operation + " by zero",
        "Use try_divide(a, b) or try_mod(a, b), which give a missing value instead.");
  }

  static MlxException badCast(String reason) {
    return MlxException.badData(
        reason, "Use try_cast(x AS TYPE), which gives a missing value instead.");
  }

  static MlxException overflow(String reason) {
    return MlxException.badData(
        reason, "Work in double, or use try_add or try_multiply, which give a missing value.");
  }

  static MlxException invalid(String reason) {
    return MlxException.badData(
        reason, "Guard it with if(...), or use the function's try_ form if it has one.");
  }

  static MlxException tooMuch(String what) {
    return MlxException.badData(what + " for one cell", "Cut the text first, with left(x, n).");
  }

  static void requireRoom(long characters) {
    if (characters > MOST_TEXT) {
      throw tooMuch("The expression makes more than 32 million characters of text");
    }
  }

  static String quote(String text) {
    return "'" + (text.length() <= 100 ? text : text.substring(0, 100) + "...") + "'";
  }
}

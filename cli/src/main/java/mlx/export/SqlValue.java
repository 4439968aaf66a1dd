package mlx.export;

import java.util.List;
import mlx.onnx.Tensor;

/**
 * A part of an expression. SQL tells three things apart that a column does not: NaN, which is a
 * value; null; and a failure, which makes the whole result missing unless a condition avoids it.
 *
 * @param value held as in a {@link GraphColumn}, and of no meaning where it is null or has failed
 */
record SqlValue(Tensor value, Tensor absent, Tensor failed) {
  /** The result of an operator that takes its arguments in turn, and is null at the first null. */
  static SqlValue strict(Tensor value, List<SqlValue> arguments) {
    Tensor absent = Tensor.FALSE;
    Tensor failed = Tensor.FALSE;
    for (SqlValue argument : arguments) {
      failed = failed.or(absent.not().and(argument.failed));
      absent = absent.or(argument.absent);
    }
    return new SqlValue(value.isText() ? value : value.asNumber(), absent, failed);
  }

  /** The same, failing also where the condition holds and it is not null. */
  SqlValue failing(Tensor condition) {
    return new SqlValue(value, absent, failed.or(condition.and(absent.not())));
  }

  /** The same, null also where the condition holds. */
  SqlValue without(Tensor condition) {
    return new SqlValue(value, absent.or(condition), failed);
  }

  /** Failing, or for a {@code try_} form null, where the condition holds. */
  SqlValue unless(Tensor condition, boolean lenient) {
    return lenient ? without(condition) : failing(condition);
  }

  /** The same, failing also wherever an operand that is always evaluated does. */
  SqlValue after(SqlValue first) {
    return new SqlValue(value, absent, failed.or(first.failed));
  }

  /** This where the condition holds, and otherwise the other. */
  SqlValue where(Tensor condition, SqlValue other) {
    return new SqlValue(
        condition.choose(value, other.value),
        condition.choose(absent, other.absent),
        condition.choose(failed, other.failed));
  }

  /** Whether it is this truth value, and not null. */
  Tensor is(boolean truth) {
    return value.is(truth ? 1 : 0).and(absent.not());
  }
}

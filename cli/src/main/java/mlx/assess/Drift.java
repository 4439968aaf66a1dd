package mlx.assess;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A table against a model's training profile.
 *
 * @param score the shift in the model's scores; null if the table cannot be scored
 */
public record Drift(long rows, List<Shift> columns, @Nullable Shift score) {
  /** How a column stands. */
  public enum Status {
    OK,
    DRIFTED,
    MISSING,
    RETYPED;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /**
   * One column then and now. NaN is a metric that does not apply or could not be had.
   *
   * @param limit the index above which the column has drifted
   * @param newShare the share of rows with a level that the profile does not list
   * @param detail what is wrong with a missing or retyped column
   */
  public record Shift(
      String column,
      Status status,
      double psi,
      double limit,
      double missingBefore,
      double missingNow,
      double newShare,
      List<String> newLevels,
      @Nullable String detail) {

    static Shift broken(String column, Status status, String detail) {
      return new Shift(
          column,
          status,
          Double.NaN,
          Double.NaN,
          Double.NaN,
          Double.NaN,
          Double.NaN,
          List.of(),
          detail);
    }

    Shift retyped(String how) {
      return new Shift(
          column, Status.RETYPED, psi, limit, missingBefore, missingNow, newShare, newLevels, how);
    }
  }

  /** What is past its limit, in words; empty if nothing is. */
  public List<String> failures() {
    return Stream.concat(columns.stream(), Stream.ofNullable(score))
        .filter(shift -> shift.status() != Status.OK)
        .map(
            shift ->
                shift.status() == Status.DRIFTED
                    ? String.format(
                        Locale.ROOT,
                        "%s has drifted (PSI %.3g, limit %.3g)",
                        shift.column(),
                        shift.psi(),
                        shift.limit())
                    : shift.column() + " is " + shift.status())
        .toList();
  }
}

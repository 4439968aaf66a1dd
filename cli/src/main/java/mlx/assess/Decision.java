package mlx.assess;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import mlx.core.Context;
import mlx.metric.Comparison;
import mlx.metric.Estimate;
import org.jspecify.annotations.Nullable;

/**
 * One line of the log that {@code promote} keeps, and its output as JSON.
 *
 * @param time an ISO 8601 instant
 * @param candidate the candidate's file as it was named; null for a rollback
 * @param inUseSha256 the hash of the model that is in use after the decision, if there is one
 * @param kept the file of the history that took the model that was replaced
 * @param restored the file of the history that a rollback put back
 * @param difference the candidate's metric less the current model's, with its paired 95% interval
 * @param warnings of rows that a model has seen, and of a threshold or calibration that changes
 */
public record Decision(
    String time,
    Ruling decision,
    String reason,
    @Nullable String candidate,
    @Nullable String candidateSha256,
    @Nullable String inUseSha256,
    @Nullable String kept,
    @Nullable String restored,
    @Nullable Long rows,
    @Nullable String metric,
    @Nullable Double candidateValue,
    @Nullable Double currentValue,
    @Nullable Double difference,
    @Nullable Double differenceLow,
    @Nullable Double differenceHigh,
    List<String> warnings,
    List<String> command) {

  /** What was done. */
  public enum Ruling {
    PROMOTED,
    REFUSED,
    ROLLED_BACK;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** The hashes and files that a decision concerns; see the components of the same names. */
  record Custody(
      @Nullable String candidate,
      @Nullable String candidateSha256,
      @Nullable String inUseSha256,
      @Nullable String kept,
      @Nullable String restored) {}

  static Decision of(Context context, Ruling kind, PromotionVerdict verdict, Custody custody) {
    Comparison compared = verdict.comparison();
    Estimate difference = compared == null ? Estimate.UNDEFINED : compared.difference();
    return new Decision(
        Instant.now().truncatedTo(ChronoUnit.SECONDS).toString(),
        kind,
        verdict.reason(),
        custody.candidate(),
        custody.candidateSha256(),
        custody.inUseSha256(),
        custody.kept(),
        custody.restored(),
        compared == null ? null : compared.rows(),
        compared == null ? null : compared.metric().toString(),
        compared == null ? null : Estimate.orNull(compared.candidate()),
        compared == null ? null : Estimate.orNull(compared.current()),
        Estimate.orNull(difference.value()),
        Estimate.orNull(difference.low()),
        Estimate.orNull(difference.high()),
        verdict.warnings(),
        context.arguments());
  }
}

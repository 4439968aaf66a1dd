package mlx.learn;

import java.util.regex.Pattern;
import mlx.core.Notes;
import mlx.learn.data.TrainingSet;
import mlx.learn.fit.Loss;
import mlx.runtime.column.Field;
import mlx.runtime.common.MlxException;
import mlx.stats.Moments;

/** An offset is added on the link's scale, so an exposure must be given as its logarithm. */
final class OffsetCheck {
  /** No exposure is e to this power. */
  private static final double LARGEST_LOG = 100;

  private static final Pattern NAMED_AS_LOG = Pattern.compile("(?i).*(log|ln|offset).*");

  private OffsetCheck() {}

  static void check(TrainingSet data, Loss loss, Notes notes) {
    Integer feature = data.schema().offset();
    if (feature == null) {
      return;
    }
    String column = data.features().get(feature).column();
    if (data.moments().hasMissing(feature)) {
      long row = data.first((block, r) -> Double.isNaN(block.features().numbers(feature)[r]));
      throw MlxException.badData(
          "row " + row + ": the offset '" + column + "' is missing or infinite",
          "Fill or drop such rows with mlx recode; an exposure of 0 has no logarithm.");
    }
    Moments values = data.moments().number(feature);
    String remedy = "mlx recode --set 'log_exposure = ln(" + Field.quote(column) + ")'";
    if (loss.hasLogLink() && Math.max(values.max(), -values.min()) > LARGEST_LOG) {
      throw MlxException.badData(
          "the offset '" + column + "' is too large to be a logarithm",
          "Give the logarithm of an exposure, from " + remedy + ".");
    }
    if (loss.hasLogLink() && values.min() > 0 && !NAMED_AS_LOG.matcher(column).matches()) {
      notes.warn(
          "the offset '"
              + column
              + "' is added to the logarithm of the mean; if it is the exposure itself, give its logarithm, from "
              + remedy);
    }
  }
}

package mlx.runtime;

import mlx.runtime.common.MlxException;

/**
 * The one exception that the library throws, for a model or a row that it cannot use. Its message
 * gives the place, the cause and the remedy.
 */
public final class PredictorException extends RuntimeException {
  private static final long serialVersionUID = 1;

  PredictorException(MlxException cause) {
    super(cause.problem() + ". " + cause.remedy(), cause);
  }
}

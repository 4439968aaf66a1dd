package mlx.learn.tree;

import java.util.Objects;
import ml.dmlc.xgboost4j.java.XGBoostError;
import ml.dmlc.xgboost4j.java.XGBoostJNI;
import mlx.runtime.common.MlxException;

/** XGBoost's native library. */
final class XgboostLibrary {

  private XgboostLibrary() {}

  static MlxException failed(XGBoostError error) {
    String message = String.valueOf(error.getMessage());
    if (message.contains("bad_alloc")
        || message.contains("bad_malloc")
        || message.contains("Cannot allocate memory")) {
      return MlxException.failure(
              "XGBoost ran out of memory; it holds the rows and its histograms outside Java's heap",
              "Lower MLX_MEMORY to leave it more, lower --depth, train on a sample (mlx recode --sample), or use --engine mllib.")
          .causedBy(error);
    }
    return MlxException.failure(
            "XGBoost failed: " + message.lines().findFirst().orElse(""),
            "Run with -v to see where.")
        .causedBy(error);
  }

  /** Loads the library, silences it, and sets how many threads this one's calls may use. */
  static void prepareThread(int threads) {
    try {
      XGBoostJNI.XGBSetGlobalConfig("{\"verbosity\": 0, \"nthread\": " + threads + "}");
    } catch (LinkageError e) {
      Throwable cause = Objects.requireNonNullElse(e.getCause(), e);
      throw MlxException.failure(
              "XGBoost's native library did not load: " + cause.getMessage(),
              "Install the OpenMP runtime (libgomp1 on Debian, libomp on macOS), or use --engine mllib.")
          .causedBy(e);
    }
  }
}

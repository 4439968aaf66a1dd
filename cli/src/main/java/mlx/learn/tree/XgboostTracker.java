package mlx.learn.tree;

import java.util.Map;
import ml.dmlc.xgboost4j.java.XGBoostJNI;
import mlx.runtime.common.Json;
import mlx.runtime.common.MlxException;
import org.apache.spark.SparkConf;

/**
 * The service on the driver through which XGBoost's workers find each other. XGBoost's {@code
 * RabitTracker} would rank them by host and arrival, and may touch the tracker after freeing it.
 */
final class XgboostTracker implements AutoCloseable {
  private static final int ANY_PORT = 0;
  private static final int RANK_BY_TASK = 1;

  /** Workers may wait for slots for any time, and the driver ends the tracker itself. */
  private static final long NO_TIMEOUT = 0;

  private static final long STOP_MILLIS = 2_000;

  private final long handle;
  private final String host;

  XgboostTracker(SparkConf conf, int workers) {
    XgboostLibrary.prepareThread(1);
    host = conf.get("spark.driver.host");
    String bound = conf.get("spark.driver.bindAddress", host);
    long[] made = new long[1];
    check(XGBoostJNI.TrackerCreate(bound, workers, ANY_PORT, RANK_BY_TASK, NO_TIMEOUT, made));
    handle = made[0];
  }

  /** Starts serving, and returns what a worker needs in order to join. */
  Map<String, Object> start() {
    check(XGBoostJNI.TrackerRun(handle));
    String[] json = new String[1];
    check(XGBoostJNI.TrackerWorkerArgs(handle, NO_TIMEOUT, json));
    int port = Json.parse(json[0], "XGBoost's tracker").path("dmlc_tracker_port").asInt();
    return Map.of("dmlc_tracker_uri", host, "dmlc_tracker_port", port);
  }

  private static void check(int status) {
    if (status != 0) {
      throw MlxException.failure(
          "XGBoost's tracker did not start: "
              + XGBoostJNI.XGBGetLastError().strip().lines().findFirst().orElse(""),
          "Set spark.driver.host to an address of this machine that the workers can reach.");
    }
  }

  /** Closes the port at once. Freeing then waits for any exchange with a worker that has frozen. */
  @Override
  public void close() {
    Thread freeing =
        new Thread(
            () -> {
              XgboostLibrary.prepareThread(1);
              XGBoostJNI.TrackerFree(handle);
            },
            "mlx-tracker-stop");
    freeing.setDaemon(true);
    freeing.start();
    try {
      freeing.join(STOP_MILLIS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}

package mlx.engine;

import java.time.Duration;
import java.util.Timer;
import java.util.TimerTask;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import mlx.core.Context;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * This JVM's one application on a cluster. Commands share it, and it ends soon after the last of
 * them, so that a resident server does not keep the cluster's cores from others.
 */
final class Application {
  private static final ReentrantLock LOCK = new ReentrantLock();
  private static final Timer TIMER = new Timer("mlx-cluster-release", true);

  private static @Nullable SparkSession root;
  private static int users;
  private static long joins;

  private Application() {}

  /** The root session, from {@code start} unless one runs. The command must later leave. */
  static SparkSession join(Context context, Supplier<SparkSession> start) {
    while (!LOCK.tryLock()) {
      Executors.pause(context);
    }
    try {
      if (root == null || root.sparkContext().isStopped()) {
        root = start.get();
      }
      users++;
      joins++;
      return root;
    } finally {
      LOCK.unlock();
    }
  }

  /** Ends the application after {@code idle}, unless a command uses it by then. */
  static void leave(Duration idle) {
    LOCK.lock();
    try {
      users--;
      long seen = joins;
      if (idle.isZero()) {
        endIfUnused(seen);
      } else if (users == 0) {
        TIMER.schedule(
            new TimerTask() {
              @Override
              public void run() {
                endIfUnused(seen);
              }
            },
            idle.toMillis());
      }
    } finally {
      LOCK.unlock();
    }
  }

  private static void endIfUnused(long seen) {
    LOCK.lock();
    try {
      if (users == 0 && joins == seen && root != null) {
        root.stop();
        root = null;
      }
    } finally {
      LOCK.unlock();
    }
  }
}

package mlx.engine;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.atomic.AtomicLong;
import mlx.core.Context;
import mlx.core.Notes;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaSparkStatusTracker;
import org.apache.spark.sql.classic.SparkSession;
import org.jspecify.annotations.Nullable;

/** One command's context together with its Spark session, which starts only when asked for. */
public final class Engine implements AutoCloseable {
  /** Spark never drops a scheduling pool, so commands take turns with a fixed number. */
  private static final int POOLS = 64;

  private static final AtomicLong COMMANDS = new AtomicLong();

  private final long number = COMMANDS.incrementAndGet();
  private final String group = "mlx-" + number;
  private final Context context;
  private final Cluster cluster;
  private final Deque<Runnable> cleanUps = new ArrayDeque<>();
  private @Nullable SparkSession session;

  public Engine(Context context, Cluster cluster) {
    this.context = context;
    this.cluster = cluster;
    SparkLog.enter(group, context.notes());
    SharedSpark.nameHost(cluster);
  }

  public Context context() {
    return context;
  }

  public Notes notes() {
    return context.notes();
  }

  public Cluster cluster() {
    return cluster;
  }

  /** Starts Spark for the commands to come, unless it runs already or needs a cluster. */
  public void startSparkInBackground() {
    if (!cluster.isRemote()) {
      SharedSpark.startInBackground(cluster);
    }
  }

  /** The command's own session. Jobs started from the first thread to ask share its job group. */
  public synchronized SparkSession spark() {
    context.checkCancelled();
    if (session == null) {
      session = SharedSpark.get(cluster).newSession();
      SparkSession.setActiveSession(session);
      SparkContext shared = session.sparkContext();
      SharedSpark.configure(session, cluster);
      // Scheduling is fair only between pools.
      shared.setLocalProperty("spark.scheduler.pool", "pool-" + number % POOLS);
      String label = "mlx " + context.arguments().stream().findFirst().orElse("");
      context.status().add(new JobGauge(new JavaSparkStatusTracker(shared), group, label));
      shared.setJobGroup(group, "mlx " + String.join(" ", context.arguments()), true);
      context.caller().cancellation().onCancel(() -> shared.cancelJobGroupAndFutureJobs(group));
      atClose(shared::clearJobGroup);
      atClose(SparkSession::clearActiveSession);
    }
    return session;
  }

  /** Releases something, such as a cached table, when the command ends. */
  public synchronized void atClose(Runnable cleanUp) {
    cleanUps.push(cleanUp);
  }

  @Override
  public synchronized void close() {
    try {
      while (!cleanUps.isEmpty()) {
        cleanUps.pop().run();
      }
    } finally {
      SparkLog.leave(group);
    }
  }
}

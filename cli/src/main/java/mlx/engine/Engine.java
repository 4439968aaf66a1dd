package mlx.engine;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.UUID;
import mlx.core.Context;
import mlx.core.Notes;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.classic.SparkSession;
import org.jspecify.annotations.Nullable;

/** One command's context together with its Spark session, which starts only when asked for. */
public final class Engine implements AutoCloseable {
  private final Context context;
  private final Cluster cluster;
  private final Deque<Runnable> cleanUps = new ArrayDeque<>();
  private @Nullable SparkSession session;

  public Engine(Context context, Cluster cluster) {
    this.context = context;
    this.cluster = cluster;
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

  /** The command's own session. Jobs started from the first thread to ask share its job group. */
  public synchronized SparkSession spark() {
    context.checkCancelled();
    if (session == null) {
      session = SharedSpark.get(cluster).newSession();
      SparkSession.setActiveSession(session);
      SparkContext shared = session.sparkContext();
      String group = UUID.randomUUID().toString();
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
    while (!cleanUps.isEmpty()) {
      cleanUps.pop().run();
    }
  }
}

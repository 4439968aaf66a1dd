package mlx.engine;

import java.io.Serializable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import mlx.core.Context;
import mlx.runtime.common.MlxException;
import mlx.spark.SparkInternals;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import scala.Tuple2;
import scala.collection.immutable.Seq;
import scala.jdk.javaapi.CollectionConverters;
import scala.reflect.ClassTag$;

/** The executors that a cluster has given mlx, as one command sees them. */
public final class Executors {
  /** Something to find out on another machine. */
  @FunctionalInterface
  public interface Question<T> extends Serializable {
    T answer();
  }

  private static final Duration POLL = Duration.ofMillis(50);
  private static final Duration BEFORE_SAYING = Duration.ofSeconds(15);

  /** Executors start together, so one that is this late is taken not to be coming. */
  private static final Duration STRAGGLING = Duration.ofSeconds(5);

  private final Context context;
  private final SparkContext spark;
  private final Duration patience;

  Executors(Context context, SparkContext spark, Duration patience) {
    this.context = context;
    this.spark = spark;
    this.patience = patience;
  }

  /** How many tasks can run at once, given {@code spark.task.cpus}. */
  public int slots() {
    return spark.isStopped() ? 0 : SparkInternals.slots(spark);
  }

  /** Those that are alive. An executor that replaces another has an ID of its own. */
  public Set<String> ids() {
    return SparkInternals.executorIds(spark);
  }

  /** Waits until a task can run, and returns the number of slots. */
  public int await() {
    return await(1);
  }

  /** Also waits for this many slots, for as long as more keep coming. */
  int await(int expected) {
    long changed = System.nanoTime();
    boolean said = false;
    for (int slots = slots(); ; pause()) {
      int now = slots();
      changed = now == slots ? changed : System.nanoTime();
      slots = now;
      Duration waited = Duration.ofNanos(System.nanoTime() - changed);
      if (slots > 0 && (slots >= expected || waited.compareTo(STRAGGLING) > 0)) {
        return slots;
      }
      if (spark.isStopped()) {
        throw ClusterFailures.applicationEnded(spark.master());
      }
      if (slots == 0 && waited.compareTo(patience) > 0) {
        throw ClusterFailures.noExecutors(spark.master(), patience);
      }
      if (!said && waited.compareTo(BEFORE_SAYING) > 0) {
        context.notes().note("waiting for " + spark.master() + " to start executors");
        said = true;
      }
    }
  }

  /** Lets a moment pass between two looks at the cluster, unless the command is cancelled. */
  public void pause() {
    pause(context);
  }

  static void pause(Context context) {
    context.checkCancelled();
    try {
      Thread.sleep(POLL.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw MlxException.interrupted().causedBy(e);
    }
  }

  /** The error for work that lost its executors each time it was tried. */
  public MlxException lostTooOften() {
    return ClusterFailures.lostExecutors(spark.master());
  }

  /** Asks every executor. Spark gives the task of one that stays busy to another. */
  public <T> List<T> askEach(Question<T> question) {
    List<Tuple2<String, Seq<String>>> tasks = new ArrayList<>();
    SparkInternals.executorLocations(spark).forEach(place -> tasks.add(task(List.of(place))));
    if (tasks.isEmpty()) {
      tasks.add(task(List.of()));
    }
    JavaRDD<String> each =
        spark
            .makeRDD(
                CollectionConverters.asScala(tasks).toSeq(),
                ClassTag$.MODULE$.<String>apply(String.class))
            .toJavaRDD();
    return each.map(unused -> question.answer()).collect();
  }

  private static Tuple2<String, Seq<String>> task(List<String> places) {
    return new Tuple2<>("", CollectionConverters.asScala(places).toSeq());
  }
}

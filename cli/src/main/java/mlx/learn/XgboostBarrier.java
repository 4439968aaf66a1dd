package mlx.learn;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import ml.dmlc.xgboost4j.java.Communicator;
import ml.dmlc.xgboost4j.java.RabitTracker;
import ml.dmlc.xgboost4j.java.XGBoostError;
import mlx.core.MlxException;
import org.apache.spark.BarrierTaskContext;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import scala.reflect.ClassTag$;

/**
 * Runs XGBoost across a cluster: one worker in each task of a barrier stage, joined through a
 * tracker on the driver. XGBoost's own Spark package does not exist for Spark 4's Scala.
 */
final class XgboostBarrier {
  private static final int PATIENCE_SECONDS = 120;

  private XgboostBarrier() {}

  static XgboostJob.Result run(XgboostJob job, TrainingSet data, Run run) {
    SparkContext spark = run.engine().spark().sparkContext();
    int workers = (int) Math.max(1, Math.min(spark.defaultParallelism(), data.rows() / 1000));
    JavaRDD<Examples> blocks =
        data.examples().rdd(JavaSparkContext.fromSparkContext(spark)).repartition(workers);
    XgboostLibrary.prepareThread(1);
    try {
      RabitTracker tracker =
          new RabitTracker(workers, spark.getConf().get("spark.driver.host"), 0, PATIENCE_SECONDS);
      tracker.start();
      try {
        Map<String, Object> meeting = new HashMap<>(tracker.getWorkerArgs());
        List<XgboostJob.Result> results =
            blocks
                .rdd()
                .barrier()
                .mapPartitions(
                    new Task(job, meeting), false, ClassTag$.MODULE$.apply(XgboostJob.Result.class))
                .toJavaRDD()
                .collect();
        return results.get(0);
      } finally {
        tracker.stop();
      }
    } catch (XGBoostError e) {
      throw MlxException.failure(
              "XGBoost's tracker failed: " + e.getMessage(),
              "Check that the workers can reach spark.driver.host.")
          .causedBy(e);
    }
  }

  private record Task(XgboostJob job, Map<String, Object> meeting)
      implements scala.Function1<
              scala.collection.Iterator<Examples>, scala.collection.Iterator<XgboostJob.Result>>,
          java.io.Serializable {
    @Override
    public scala.collection.Iterator<XgboostJob.Result> apply(
        scala.collection.Iterator<Examples> blocks) {
      BarrierTaskContext task = BarrierTaskContext.get();
      List<Examples> held = new ArrayList<>();
      scala.jdk.javaapi.CollectionConverters.asJava(blocks).forEachRemaining(held::add);
      Map<String, Object> arguments = new HashMap<>(meeting);
      arguments.put("dmlc_task_id", Integer.toString(task.partitionId()));
      int threads = Math.max(1, task.cpuAmount().intValue());
      XgboostLibrary.prepareThread(threads);
      try {
        Communicator.init(arguments);
        try {
          XgboostJob.Result result = job.run(held::iterator, threads, task::killTaskIfInterrupted);
          return scala.jdk.javaapi.CollectionConverters.asScala(
              (task.partitionId() == 0 ? List.of(result) : List.<XgboostJob.Result>of())
                  .iterator());
        } finally {
          Communicator.shutdown();
        }
      } catch (XGBoostError e) {
        throw new IllegalStateException(e);
      }
    }
  }
}

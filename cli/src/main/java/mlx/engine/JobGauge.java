package mlx.engine;

import java.util.Optional;
import mlx.core.StatusLine;
import org.apache.spark.JobExecutionStatus;
import org.apache.spark.SparkJobInfo;
import org.apache.spark.SparkStageInfo;
import org.apache.spark.api.java.JavaSparkStatusTracker;

/** The share of its tasks that a command's running Spark job has finished. */
record JobGauge(JavaSparkStatusTracker tracker, String group, String label)
    implements StatusLine.Gauge {

  @Override
  public Optional<StatusLine.Completed> read() {
    for (int id : tracker.getJobIdsForGroup(group)) {
      SparkJobInfo job = tracker.getJobInfo(id);
      if (job != null && job.status() == JobExecutionStatus.RUNNING) {
        return Optional.of(read(job));
      }
    }
    return Optional.empty();
  }

  private StatusLine.Completed read(SparkJobInfo job) {
    long now = System.currentTimeMillis();
    long start = now;
    double tasks = 0;
    double done = 0;
    for (int id : job.stageIds()) {
      SparkStageInfo stage = tracker.getStageInfo(id);
      if (stage != null) {
        tasks += stage.numTasks();
        done += stage.numCompletedTasks();
        start = stage.submissionTime() > 0 ? Math.min(start, stage.submissionTime()) : start;
      }
    }
    return new StatusLine.Completed(
        label, Math.min(1, done / Math.max(1, tasks)), (now - start) * 1_000_000);
  }
}

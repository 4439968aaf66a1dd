package mlx.engine;

import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import mlx.core.Caller;
import mlx.runtime.common.MlxException;
import mlx.spark.SparkInternals;

/** The caller's own Spark installation. The launcher has put its jars on the class path. */
final class SparkHome {
  private SparkHome() {}

  /** The properties in {@code spark-defaults.conf}, if there is one. */
  static Map<String, String> defaults(Caller caller) {
    Optional<Path> file =
        caller
            .setting("SPARK_CONF_DIR")
            .or(() -> caller.setting("SPARK_HOME").map(home -> home + "/conf"))
            .map(directory -> caller.directory().resolve(directory).resolve("spark-defaults.conf"))
            .filter(Files::exists);
    Properties properties = new Properties();
    if (file.isPresent()) {
      try (Reader in = Files.newBufferedReader(file.get())) {
        properties.load(in);
      } catch (IOException e) {
        throw MlxException.cannotRead(file.get().toString(), e);
      }
    }
    Map<String, String> defaults = new HashMap<>();
    for (String key : properties.stringPropertyNames()) {
      if (key.startsWith("spark.")) {
        defaults.put(key, properties.getProperty(key).strip());
      }
    }
    return defaults;
  }

  /** Refuses a master whose scheduler comes with an installation, when there is none to use. */
  static void requireScheduler(Caller caller, String master) {
    boolean yarn = master.equals("yarn");
    String scheduler = yarn ? "YarnClusterManager" : "k8s/KubernetesClusterManager";
    String resource = "/org/apache/spark/scheduler/cluster/" + scheduler + ".class";
    if (SparkHome.class.getResource(resource) == null) {
      String version = SparkInternals.version();
      throw MlxException.failure(
          master
              + ": needs an installation of Spark "
              + version
              + " with "
              + (yarn ? "YARN" : "Kubernetes")
              + " support, and "
              + caller
                  .setting("SPARK_HOME")
                  .map(home -> home + " is not one")
                  .orElse("none is set"),
          "Set SPARK_HOME to an unpacked spark-" + version + "-bin-hadoop3.");
    }
    if (yarn
        && caller.setting("HADOOP_CONF_DIR").or(() -> caller.setting("YARN_CONF_DIR")).isEmpty()) {
      throw MlxException.failure(
          "yarn: the cluster's configuration is not given",
          "Set HADOOP_CONF_DIR to the directory that holds yarn-site.xml.");
    }
  }
}

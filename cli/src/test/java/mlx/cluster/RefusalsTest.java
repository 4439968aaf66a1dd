package mlx.cluster;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.List;
import mlx.testing.Workdir;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Masters that are refused before Spark starts. */
class RefusalsTest {
  private Workdir sh;

  @BeforeEach
  void writeATable(@TempDir Path directory) {
    sh = new Workdir(directory);
    sh.write("a.csv", "x", "1");
  }

  @Test
  void aMasterThatIsDownIsRefusedHoweverSmallTheTable() {
    String url = "spark://127.0.0.1:" + Standalone.freePort();
    String ingest = "mlx ingest a.csv -o a.parquet";
    sh.fails(1, ingest + " --master " + url, url + ": cannot reach the master", "Start it");
    sh.fails(1, ingest + " --conf spark.master=" + url, "cannot reach the master");
    sh.setting("MLX_MASTER", url).fails(1, ingest, "cannot reach the master");
    assertEquals(List.of("a.csv"), sh.files());
    sh.run(ingest + " --master local[*]");
  }

  @ParameterizedTest
  @ValueSource(strings = {"127.0.0.1:1", "spark://127.0.0.1", "yarn-client", "spark://"})
  void whatIsNoMasterIsAUsageError(String url) {
    sh.fails(2, "mlx show a.csv --master " + url, "is not a Spark master", "spark://HOST:PORT");
  }

  @ParameterizedTest
  @ValueSource(strings = {"yarn", "k8s://https://127.0.0.1:1"})
  void yarnAndKubernetesNeedAnInstallation(String url) {
    sh.fails(1, "mlx show a.csv --master " + url, "needs an installation of Spark", "SPARK_HOME");
  }

  @Test
  void aPortThatIsNotAMastersIsRefused() throws IOException {
    try (ServerSocket other = new ServerSocket(0, 9, InetAddress.getByName(Standalone.LOOPBACK))) {
      new Thread(() -> hangUpOnAll(other)).start();
      String url = "spark://127.0.0.1:" + other.getLocalPort();
      sh.fails(
          1, "mlx sql 'SELECT 1' --master " + url, "does not answer as an active Spark master");
    }
  }

  private static void hangUpOnAll(ServerSocket socket) {
    try {
      while (true) {
        socket.accept().close();
      }
    } catch (IOException e) {
      // The test has closed it.
    }
  }
}

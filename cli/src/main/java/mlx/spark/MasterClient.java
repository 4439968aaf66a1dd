package mlx.spark;

import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.spark.SecurityManager;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkException;
import org.apache.spark.deploy.DeployMessages;
import org.apache.spark.deploy.DeployMessages.MasterStateResponse;
import org.apache.spark.rpc.RpcAddress;
import org.apache.spark.rpc.RpcEnv;
import org.apache.spark.rpc.RpcTimeout;
import scala.Option;
import scala.concurrent.duration.FiniteDuration;
import scala.reflect.ClassTag$;

/** Talks to a standalone master in Spark's own protocol, since its web page may be switched off. */
public final class MasterClient {
  /** What a worker offers, with its memory in megabytes. */
  public record WorkerOffer(int cores, int memory) {}

  private static final int ANSWER_SECONDS = 15;

  private MasterClient() {}

  /** The host and port of {@code spark://HOST:PORT}, not yet looked up. */
  public static InetSocketAddress address(String url) throws SparkException {
    RpcAddress address = RpcAddress.fromSparkURL(url);
    return InetSocketAddress.createUnresolved(address.host(), address.port());
  }

  /** The workers of the first of these masters that is active. The cause is the last failure. */
  public static List<WorkerOffer> workers(List<InetSocketAddress> masters, SparkConf conf)
      throws SparkException {
    SecurityManager security =
        new SecurityManager(conf, Option.empty(), SecurityManager.$lessinit$greater$default$3());
    SparkConf brief = conf.clone().set("spark.rpc.lookupTimeout", ANSWER_SECONDS + "s");
    RpcEnv rpc = RpcEnv.create("mlx", "localhost", 0, brief, security, true);
    try {
      Exception last = null;
      for (InetSocketAddress master : masters) {
        try {
          MasterStateResponse state =
              ask(rpc, RpcAddress.apply(master.getHostString(), master.getPort()));
          if (!state.status().toString().equals("STANDBY")) {
            return Stream.of(state.workers())
                .map(each -> new WorkerOffer(each.cores(), each.memory()))
                .toList();
          }
        } catch (Exception e) { // Scala throws checked exceptions undeclared.
          last = e;
        }
      }
      throw new SparkException("no master is active", last);
    } finally {
      rpc.shutdown();
    }
  }

  private static MasterStateResponse ask(RpcEnv rpc, RpcAddress address) {
    return rpc.setupEndpointRef(address, "Master")
        .askSync(
            DeployMessages.RequestMasterState$.MODULE$,
            new RpcTimeout(
                FiniteDuration.create(ANSWER_SECONDS, TimeUnit.SECONDS), "spark.rpc.askTimeout"),
            ClassTag$.MODULE$.apply(MasterStateResponse.class));
  }
}

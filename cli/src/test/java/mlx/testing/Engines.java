package mlx.testing;

import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import mlx.core.Caller;
import mlx.core.Cancellation;
import mlx.core.Context;
import mlx.core.Devices;
import mlx.core.Notes;
import mlx.core.Terminal;
import mlx.engine.Cluster;
import mlx.engine.Engine;

/** Engines for tests that work below the command line. */
public final class Engines {
  private Engines() {}

  /** An engine on this machine's cores whose output goes nowhere. */
  public static Engine quiet(Path directory) {
    return noting(directory, OutputStream.nullOutputStream());
  }

  /** An engine whose notes go to {@code err}. */
  public static Engine noting(Path directory, OutputStream err) {
    return of(directory, err, Map.of());
  }

  /** A quiet engine for which no table is small. */
  public static Engine inTasks(Path directory) {
    return of(directory, OutputStream.nullOutputStream(), Map.of("MLX_TABLE_MEMORY", "0"));
  }

  private static Engine of(Path directory, OutputStream err, Map<String, String> settings) {
    Caller caller =
        new Caller(
            directory,
            settings,
            InputStream.nullInputStream(),
            OutputStream.nullOutputStream(),
            err,
            Terminal.NONE,
            022,
            Devices.LOCAL,
            new Cancellation());
    Notes notes = new Notes(err, "mlx", Notes.Verbosity.NORMAL);
    return new Engine(new Context(caller, List.of("test"), notes), Cluster.LOCAL);
  }
}

package mlx.command;

import java.util.List;
import mlx.core.Context;
import mlx.core.ServerStatus;

/** What the caller's own process does for the verbs that are about mlx and not about data. */
public interface Host {
  /** The servers that are running. */
  List<ServerStatus> servers();

  /** Stops the servers, and returns those that were running. */
  List<ServerStatus> stopServers();

  /** Runs the interactive session, and returns its exit status. */
  int shell(Context context);
}

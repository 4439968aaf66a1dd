package mlx.command;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import mlx.core.Context;
import mlx.core.ServerStatus;
import mlx.runtime.common.ExitStatus;
import mlx.runtime.common.Json;
import mlx.runtime.common.Words;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "server",
    header = "Show or stop the resident JVM.",
    description =
        "The first command starts a server that keeps Spark ready for the next. It leaves after 15"
            + " idle minutes, so there is seldom a need to stop it. Stopping it ends the commands"
            + " that it is running. MLX_SERVER=off does without one.",
    footer = {"mlx server status", "mlx server stop"})
final class ServerCommand extends HostVerb {
  enum Action {
    STATUS,
    STOP;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  @Parameters(paramLabel = "ACTION", description = "What to do: ${COMPLETION-CANDIDATES}.")
  Action action;

  @Option(names = "--json", description = "Print an array with an object for each server.")
  boolean json;

  @Option(
      names = {"-q", "--quiet"},
      description = "Report errors only.")
  boolean quiet;

  @Override
  int run(Context context, Host host) {
    List<ServerStatus> servers = action == Action.STOP ? host.stopServers() : host.servers();
    if (json) {
      context.print(Json.write(toJson(servers)) + "\n");
    } else if (action == Action.STATUS || !quiet) {
      context.print(
          servers.isEmpty()
              ? "not running\n"
              : servers.stream().map(this::describe).collect(Collectors.joining()));
    }
    return ExitStatus.DONE.code();
  }

  private String describe(ServerStatus server) {
    return action == Action.STOP
        ? "stopped: pid " + server.pid() + "\n"
        : String.format(
            Locale.ROOT,
            "running: pid %d, up %d s, idle %d s, %s (%d now), heap %d of %d MB\n",
            server.pid(),
            server.upSeconds(),
            server.idleSeconds(),
            Words.count(server.commands(), "command"),
            server.running(),
            server.heapBytes() >> 20,
            server.maxHeapBytes() >> 20);
  }

  private static ArrayNode toJson(List<ServerStatus> servers) {
    ArrayNode array = JsonNodeFactory.instance.arrayNode();
    for (ServerStatus server : servers) {
      array
          .addObject()
          .put("pid", server.pid())
          .put("up_seconds", server.upSeconds())
          .put("idle_seconds", server.idleSeconds())
          .put("commands", server.commands())
          .put("running", server.running())
          .put("heap_bytes", server.heapBytes())
          .put("max_heap_bytes", server.maxHeapBytes());
    }
    return array;
  }
}

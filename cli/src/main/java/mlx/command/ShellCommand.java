package mlx.command;

import mlx.core.Context;
import picocli.CommandLine.Command;

@Command(
    name = "shell",
    header = "Work interactively, with history and completion of column names.",
    description = {
      "Each line is a command of sh in which the verbs need no 'mlx' before them, so pipes,"
          + " redirection, globs, cd and other programs all work. Tab completes verbs, options,"
          + " files and columns. Ctrl-C stops the command; Ctrl-D or 'exit' ends the session.",
      "Without a terminal, it runs the lines of standard input."
    },
    footer = "mlx shell")
final class ShellCommand extends HostVerb {
  @Override
  int run(Context context, Host host) {
    return host.shell(context);
  }
}

package mlx.command;

import java.util.List;
import mlx.core.Caller;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help;

/** The help that {@code --help} prints. Examples come first, as they answer most questions. */
final class HelpText {
  static final String SUMMARY = "Turn a table into a tested model, one shell command a step.";

  static final List<String> EXAMPLES =
      List.of(
          "mlx describe titanic.csv",
          "mlx split titanic.csv --hold test.parquet=0.25 | mlx train --target Survived -o model.mlx",
          "mlx evaluate -m model.mlx test.parquet",
          "mlx predict -m model.mlx new-passengers.csv --to csv");

  private static final int NARROWEST = 60;
  private static final int WIDEST = 100;

  private final Caller caller;

  HelpText(Caller caller) {
    this.caller = caller;
  }

  /** The help of mlx itself. */
  String overview() {
    StringBuilder text = new StringBuilder(SUMMARY).append("\n\n").append(heading("Examples:"));
    for (String example : EXAMPLES) {
      text.append("  ").append(example).append('\n');
    }
    text.append('\n').append(heading("Usage:")).append("  mlx VERB [OPTIONS] [INPUT]\n");
    for (Verbs.VerbGroup group : Verbs.GROUPS) {
      text.append('\n').append(heading(group.title() + ":"));
      for (String name : group.names()) {
        text.append("  ").append(name).append(" ".repeat(10 - name.length()));
        text.append(summary(name)).append('\n');
      }
    }
    return text.append("\n'mlx VERB --help' describes a verb; 'mlx --version' names the release.\n")
        .toString();
  }

  /** A verb's one line, without the cost of building its parser. */
  static String summary(String name) {
    Command command = Verbs.type(name).getAnnotation(Command.class);
    return String.join(" ", command.header()).replace("%%", "%");
  }

  /** The help of one verb. */
  String of(CommandLine parser) {
    parser.setUsageHelpWidth(Math.max(NARROWEST, Math.min(WIDEST, caller.terminal().width())));
    parser.setUsageHelpLongOptionsMaxWidth(24).setSeparator(" ");
    Help help =
        new Help(
            parser.getCommandSpec(),
            Help.defaultColorScheme(caller.colour() ? Help.Ansi.ON : Help.Ansi.OFF));
    Manual.Page page = Manual.Page.of(parser);
    StringBuilder text = new StringBuilder(heading("Examples:"));
    // They are not wrapped, so that they can be pasted.
    for (String example : page.examples()) {
      text.append("  ").append(example).append('\n');
    }
    return text.append('\n')
        .append(heading("Usage:"))
        .append("  ")
        .append(page.synopsis())
        .append("\n\n")
        .append(help.header())
        .append(help.description())
        .append('\n')
        .append(heading("Options:"))
        .append(help.parameterList())
        .append(help.optionList())
        .toString();
  }

  private String heading(String title) {
    return (caller.colour() ? "\033[1m" + title + "\033[0m" : title) + "\n";
  }
}

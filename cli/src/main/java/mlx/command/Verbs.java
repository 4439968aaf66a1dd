package mlx.command;

import java.util.List;
import mlx.core.MlxException;
import mlx.core.Words;
import picocli.CommandLine;

/** Every subcommand. A class is loaded only when its verb is asked for. */
final class Verbs {
  /** A heading of the overview, and its verbs. */
  record Group(String title, List<String> names) {}

  static final List<Group> GROUPS =
      List.of(
          new Group(
              "Prepare", List.of("ingest", "recode", "index", "split", "textfeat", "pca", "sql")),
          new Group("Model", List.of("train", "ensemble", "predict", "evaluate", "roc")),
          new Group("Look", List.of("show", "describe", "inspect", "plot", "report")),
          new Group("Operate", List.of("promote", "drift", "shell", "server")));

  private Verbs() {}

  static List<String> names() {
    return GROUPS.stream().flatMap(group -> group.names().stream()).filter(Verbs::exists).toList();
  }

  static boolean exists(String name) {
    try {
      type(name);
      return true;
    } catch (MlxException e) {
      return false;
    }
  }

  /** A parser for the verb, holding a new instance of it. */
  static CommandLine parser(String name) {
    return new CommandLine(type(name))
        .setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true);
  }

  static Class<? extends Subcommand> type(String name) {
    try {
      String type =
          "mlx.command." + Character.toUpperCase(name.charAt(0)) + name.substring(1) + "Command";
      return Class.forName(type, false, Verbs.class.getClassLoader()).asSubclass(Subcommand.class);
    } catch (ReflectiveOperationException | IndexOutOfBoundsException e) {
      throw unknown(name);
    }
  }

  private static MlxException unknown(String name) {
    List<String> known = GROUPS.stream().flatMap(group -> group.names().stream()).toList();
    if (name.startsWith("-")) {
      return MlxException.usage(
          "unknown option '" + name + "'",
          "Options follow the verb; 'mlx --help' lists the verbs.");
    }
    return MlxException.usage(
        "unknown verb '" + name + "'",
        Words.nearest(name, known)
            .or(
                () ->
                    known.stream()
                        .filter(verb -> !name.isEmpty() && verb.startsWith(name))
                        .findFirst())
            .map(near -> "Did you mean '" + near + "'?")
            .orElse("'mlx --help' lists the verbs."));
  }
}

package mlx.command;

import java.nio.file.Path;
import java.util.List;
import mlx.core.Caller;
import mlx.core.Cancellation;
import mlx.core.Context;
import mlx.core.Devices;
import mlx.core.ExitStatus;
import mlx.core.MlxException;
import mlx.core.Notes;
import mlx.core.Terminal;
import mlx.core.Words;
import mlx.engine.Engine;
import picocli.CommandLine;

/** Runs one command line for one caller. Any number may run at once. */
public final class Mlx {
  private static final List<String> VERBS =
      List.of(
          "ingest",
          "recode",
          "index",
          "split",
          "train",
          "predict",
          "evaluate",
          "roc",
          "ensemble",
          "textfeat",
          "pca",
          "show",
          "describe",
          "inspect",
          "sql",
          "plot",
          "report",
          "promote",
          "drift");

  private Mlx() {}

  public static void main(String[] arguments) {
    Caller caller =
        new Caller(
            Path.of("").toAbsolutePath(),
            System.getenv(),
            System.in,
            System.out,
            System.err,
            Terminal.NONE,
            022,
            Devices.LOCAL,
            new Cancellation());
    System.exit(run(caller, List.of(arguments)));
  }

  /** Runs the arguments that follow {@code mlx}, and returns the exit status. */
  public static int run(Caller caller, List<String> arguments) {
    String name = arguments.isEmpty() ? "" : arguments.get(0);
    Notes notes = new Notes(caller.err(), "mlx " + name, Notes.Level.NORMAL);
    try {
      Verb verb = create(name);
      CommandLine line =
          new CommandLine(verb).setExpandAtFiles(false).setCaseInsensitiveEnumValuesAllowed(true);
      line.parseArgs(arguments.subList(1, arguments.size()).toArray(String[]::new));
      notes = new Notes(caller.err(), "mlx " + name, verb.level());
      try (Context context = new Context(caller, arguments, notes);
          Engine engine = new Engine(context, verb.cluster(caller))) {
        if (verb.help) {
          context.print(line.getUsageMessage());
        } else {
          verb.run(engine);
        }
      }
      return ExitStatus.DONE.code();
    } catch (Exception e) {
      MlxException failure = explain(e);
      notes.error(failure);
      return failure.status().code();
    }
  }

  private static Verb create(String name) {
    try {
      String type =
          "mlx.command." + Character.toUpperCase(name.charAt(0)) + name.substring(1) + "Command";
      return Class.forName(type).asSubclass(Verb.class).getDeclaredConstructor().newInstance();
    } catch (ReflectiveOperationException e) {
      throw MlxException.usage("no such verb", Words.didYouMean(name, VERBS));
    }
  }

  private static MlxException explain(Exception thrown) {
    for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
      if (cause instanceof MlxException known) {
        return known;
      }
    }
    if (thrown instanceof CommandLine.ParameterException) {
      return MlxException.usage(String.valueOf(thrown.getMessage()), "See --help.");
    }
    return MlxException.failure(
            "internal error: " + thrown, "This is a bug in mlx; -v shows where.")
        .causedBy(thrown);
  }
}

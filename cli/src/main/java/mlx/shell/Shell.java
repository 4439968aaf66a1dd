package mlx.shell;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.logging.LogManager;
import mlx.core.Caller;
import mlx.core.Context;
import mlx.core.Secrets;
import mlx.core.Version;
import mlx.runtime.common.ExitStatus;
import mlx.runtime.common.MlxException;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.LineReaderBuilder;
import org.jline.reader.UserInterruptException;
import org.jline.reader.impl.DefaultHighlighter;
import org.jline.reader.impl.history.DefaultHistory;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;

/** The interactive session: JLine edits a line, and the {@link Interpreter} runs it. */
public final class Shell {
  static final List<String> BUILT_INS = List.of("cd", "exit", "help", "history", "mlx", "quit");

  private static final String PROMPT = "mlx> ";

  private final Context context;
  private final Interpreter interpreter;
  private final ColumnTracker columnTracker;

  private Shell(Context context) {
    this.context = context;
    this.interpreter = new Interpreter(context);
    this.columnTracker = new ColumnTracker(interpreter::header);
  }

  /** Reads and runs lines until the end of input, and returns the session's exit status. */
  public static int run(Context context) {
    try {
      Shell shell = new Shell(context);
      return context.caller().terminal().in() ? shell.runInteractive() : shell.runScript();
    } catch (IOException e) {
      throw MlxException.cannotRead("standard input", e);
    }
  }

  /** Reads the whole script first, or a verb with no input would take the rest of it. */
  private int runScript() throws IOException {
    Path script = context.scratch().newPath(".sh");
    Files.copy(context.caller().in(), script);
    return interpreter.run(". '" + script.toString().replace("'", "'\\''") + "'");
  }

  private int runInteractive() throws IOException {
    if (!context.caller().setting("MLX_SERVER").equals(Optional.of("off"))) {
      interpreter.warmUp();
    }
    // JLine unpacks a native library, and warns of a history file that it cannot write.
    System.setProperty("jline.tmpdir", String.valueOf(context.scratch().newPath("").getParent()));
    LogManager.getLogManager().reset();
    try (Terminal terminal =
        TerminalBuilder.builder().encoding(StandardCharsets.UTF_8).system(true).build()) {
      // The command gets Ctrl-C from the terminal. An ignored signal would be ignored by it too.
      terminal.handle(Terminal.Signal.INT, signal -> {});
      LineReader reader = reader(terminal);
      context.print(
          "mlx " + Version.number() + ". 'help' lists the verbs, Tab completes, Ctrl-D leaves.\n");
      while (true) {
        try {
          String line = reader.readLine(PROMPT).strip();
          if (line.matches("(exit|quit)( +\\d+)?")) {
            return interpreter.run(line);
          }
          run(line, reader);
        } catch (UserInterruptException e) {
          // Ctrl-C at the prompt only drops the line.
        } catch (EndOfFileException e) {
          return ExitStatus.DONE.code();
        }
      }
    }
  }

  private void run(String line, LineReader reader) {
    if (line.equals("history")) {
      reader
          .getHistory()
          .forEach(entry -> context.print("%5d  %s\n".formatted(entry.index() + 1, entry.line())));
    } else if (!line.isEmpty()) {
      if (interpreter.run(line) == ExitStatus.INTERRUPTED.code()) {
        context.print("\n");
      }
      columnTracker.remember(line, interpreter.directory());
    }
  }

  private LineReader reader(Terminal terminal) {
    LineReaderBuilder builder =
        LineReaderBuilder.builder()
            .terminal(terminal)
            .appName("mlx")
            .parser(new LineParser())
            .history(
                new DefaultHistory() {
                  @Override
                  public void add(Instant time, String line) {
                    super.add(time, Secrets.hide(line));
                  }
                })
            .completer(new Completion(interpreter::directory, columnTracker))
            .highlighter(
                context.caller().colour() ? new SyntaxHighlighter() : new DefaultHighlighter())
            .variable(LineReader.SECONDARY_PROMPT_PATTERN, "%P > ")
            // Expressions hold "!=", and sh must see every backslash.
            .option(LineReader.Option.DISABLE_EVENT_EXPANSION, true)
            .option(LineReader.Option.INSERT_TAB, false);
    historyFile(context.caller())
        .ifPresent(file -> builder.variable(LineReader.HISTORY_FILE, file));
    return builder.build();
  }

  private static Optional<Path> historyFile(Caller caller) {
    return caller
        .setting("XDG_STATE_HOME")
        .map(Path::of)
        .or(
            () ->
                caller
                    .setting("HOME")
                    .map(Path::of)
                    .filter(Files::isDirectory)
                    .map(home -> home.resolve(".local/state")))
        .map(state -> state.resolve("mlx/history"));
  }
}

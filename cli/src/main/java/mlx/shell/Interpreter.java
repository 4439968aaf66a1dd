package mlx.shell;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import mlx.client.Launcher;
import mlx.command.Manual;
import mlx.core.Context;
import mlx.runtime.common.MlxException;

/**
 * Runs each line in a new sh in which the verbs are functions, so that a line means here what it
 * means in a script. The directory, the variables and the umask carry over from line to line.
 */
final class Interpreter {
  private static final Pattern HEADER_FIELD = Pattern.compile("\"((?:[^\"]++|\"\")*+)\"|[^,\r\n]+");

  /** Takes the launcher, the two files of state and the line. */
  private static final String SCRIPT =
      """
      _launcher=$1 _variables=$2 _directory=$3 _line=$4
      set --
      [ ! -s "$_variables" ] || . "$_variables"
      trap '{ export -p; echo "umask $(umask)"; } >"$_variables"; printf %s "$PWD" >"$_directory"' EXIT
      trap 'exit 130' INT
      mlx() { "$_launcher" "$@"; }
      help() { mlx help "$@"; }
      quit() { exit "$@"; }
      """;

  private static final File DEV_NULL = new File("/dev/null");

  private final Context context;
  private final Path variables;
  private final Path workingDirectory;
  private final String script;
  private Path directory;

  Interpreter(Context context) {
    this.context = context;
    variables = context.scratch().newPath(".sh");
    workingDirectory = context.scratch().newPath(".txt");
    directory = context.caller().directory();
    script =
        SCRIPT
            + Manual.verbs().stream()
                // No function may take the name of this built-in, which scripts need.
                .filter(verb -> !verb.equals("export"))
                .map(verb -> verb + "() { mlx " + verb + " \"$@\"; }\n")
                .collect(Collectors.joining())
            + "set -a\neval \"$_line\"\n";
  }

  Path directory() {
    return Files.isDirectory(directory) ? directory : context.caller().directory();
  }

  /** Runs a line on this process's streams, and returns its exit status. */
  int run(String line) {
    ProcessBuilder sh =
        command(
            List.of(
                "/bin/sh",
                "-c",
                script,
                "mlx shell",
                Launcher.script().toString(),
                variables.toString(),
                workingDirectory.toString(),
                line));
    if (Files.exists(variables)) {
      sh.environment().clear();
    }
    try {
      int status = sh.inheritIO().start().onExit().join().exitValue();
      if (Files.exists(workingDirectory)) {
        directory = Path.of(Files.readString(workingDirectory));
      }
      return status;
    } catch (IOException e) {
      throw MlxException.failure("cannot run sh: " + e.getMessage(), "").causedBy(e);
    }
  }

  /** Has the server start Spark while the user types a first line. */
  void warmUp() {
    try {
      mlx("sql", "select 1").redirectOutput(ProcessBuilder.Redirect.DISCARD).start();
    } catch (IOException e) {
      // The first line will start it, or say why it cannot.
    }
  }

  /** The column names of a file; none if it is not a table. */
  List<String> header(Path file) {
    List<String> names = new ArrayList<>();
    try {
      byte[] csv =
          mlx("show", "-n", "0", "--to", "csv", file.toString())
              .start()
              .getInputStream()
              .readAllBytes();
      Matcher field = HEADER_FIELD.matcher(new String(csv, StandardCharsets.UTF_8));
      while (field.find()) {
        names.add(field.group(1) == null ? field.group() : field.group(1).replace("\"\"", "\""));
      }
    } catch (IOException e) {
      // Tab then offers nothing.
    }
    return names;
  }

  private ProcessBuilder mlx(String... arguments) {
    List<String> words = new ArrayList<>(List.of(Launcher.script().toString()));
    words.addAll(List.of(arguments));
    return command(words).redirectInput(DEV_NULL).redirectError(ProcessBuilder.Redirect.DISCARD);
  }

  private ProcessBuilder command(List<String> words) {
    ProcessBuilder builder = new ProcessBuilder(words).directory(directory().toFile());
    builder.environment().clear();
    builder.environment().putAll(context.caller().environment());
    return builder;
  }
}

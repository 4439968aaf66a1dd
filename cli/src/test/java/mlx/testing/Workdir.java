package mlx.testing;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.command.Mlx;
import mlx.core.Caller;
import mlx.core.Cancellation;
import mlx.core.Devices;
import mlx.core.Terminal;
import mlx.runtime.common.Json;

/** Runs real command lines, with quotes and pipes, in a test's own directory and in this JVM. */
public final class Workdir {
  private static final Pattern WORD = Pattern.compile("(?:'[^']*'|\"[^\"]*\"|[^\\s'\"])+");
  private static final Pattern QUOTED = Pattern.compile("'([^']*)'|\"([^\"]*)\"");

  private final Path directory;
  private final Map<String, String> environment = new HashMap<>();
  private Terminal terminal = Terminal.NONE;

  public Workdir(Path directory) {
    this.directory = directory;
  }

  public Workdir setting(String name, String value) {
    environment.put(name, value);
    return this;
  }

  /** Makes the last stage of later commands write to a terminal of this width. */
  public Workdir atTerminal(int width) {
    terminal = new Terminal(false, true, false, width);
    return this;
  }

  public Path path(String name) {
    return directory.resolve(name);
  }

  public void write(String name, String... lines) {
    write(name, (String.join("\n", lines) + "\n").getBytes(StandardCharsets.UTF_8));
  }

  /** Writes a header, and then the line that the function gives for each row's position. */
  public void write(String name, String header, int rows, IntFunction<String> line) {
    write(
        name,
        Stream.concat(Stream.of(header), IntStream.range(0, rows).mapToObj(line))
            .toArray(String[]::new));
  }

  public void write(String name, byte[] content) {
    try {
      Files.createDirectories(path(name).getParent());
      Files.write(path(name), content);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public byte[] bytes(String name) {
    try {
      return Files.readAllBytes(path(name));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public String read(String name) {
    return new String(bytes(name), StandardCharsets.UTF_8);
  }

  /** The names in the directory, hidden ones too, in order. */
  public List<String> files() {
    try (Stream<Path> listing = Files.list(directory)) {
      return listing.map(file -> file.getFileName().toString()).sorted().toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Runs a command line that must succeed; {@code %s} stands for each value, if any are given. */
  public Result run(String command, Object... values) {
    return attempt(values.length == 0 ? command : command.formatted(values)).exited(0);
  }

  /** Runs a command line that must fail with this status, and say each fragment. */
  public Result fails(int status, String command, String... fragments) {
    return attempt(command).exited(status).says(fragments).doesNotSay("internal error");
  }

  /** Runs a command line as far as its first failing stage. */
  public Result attempt(String command) {
    List<List<String>> stages = stages(command);
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    byte[] piped = {};
    int status = 0;
    for (int i = 0; i < stages.size() && status == 0; i++) {
      ByteArrayOutputStream out = new ByteArrayOutputStream();
      Terminal seen = i == stages.size() - 1 ? terminal : Terminal.NONE;
      Caller caller = caller(new ByteArrayInputStream(piped), out, err, seen, new Cancellation());
      status = Mlx.run(caller, stages.get(i).subList(1, stages.get(i).size()));
      piped = out.toByteArray();
    }
    return new Result(command, status, piped, err.toString(StandardCharsets.UTF_8));
  }

  /** A caller in this directory, for a test that holds a command's streams itself. */
  public Caller caller(
      InputStream in, OutputStream out, OutputStream err, Terminal seen, Cancellation signal) {
    return new Caller(directory, environment, in, out, err, seen, 022, Devices.LOCAL, signal);
  }

  private static List<List<String>> stages(String command) {
    List<List<String>> stages = new ArrayList<>(List.of(new ArrayList<>()));
    Matcher word = WORD.matcher(command);
    while (word.find()) {
      if (word.group().equals("|")) {
        stages.add(new ArrayList<>());
      } else {
        stages.get(stages.size() - 1).add(QUOTED.matcher(word.group()).replaceAll("$1$2"));
      }
    }
    return stages;
  }

  /** Every row of a Parquet, CSV or JSON file, as DuckDB reads it. */
  public List<JsonNode> rows(String file) {
    return DuckDb.rows(path(file));
  }

  /** Every row of a table file as mlx reads it, for tests of that reading. */
  public List<JsonNode> shown(String file) {
    return run("mlx show -q --to jsonl '%s'", file).lines().stream()
        .map(line -> Json.parse(line, file))
        .toList();
  }

  /** One column of a table file as text, with null for a missing value. */
  public List<String> column(String file, String column) {
    return rows(file).stream().map(row -> row.required(column).asText(null)).toList();
  }

  /** One column of a table file as numbers, with NaN for a missing value. */
  public double[] numbers(String file, String column) {
    return rows(file).stream()
        .mapToDouble(row -> row.required(column).asDouble(Double.NaN))
        .toArray();
  }
}

package mlx.shell;

import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Works out the columns that reach a stage: those of the file that feeds it, as the stages between
 * change them. It runs none of those, since they may be slow or write files.
 */
final class ColumnTracker {
  private record FileVersion(File file, long size, long modified) {}

  private final Function<Path, List<String>> header;
  private final Map<FileVersion, List<String>> known = new HashMap<>();
  private @Nullable File latest;

  /** Takes the means of reading a file's column names. */
  ColumnTracker(Function<Path, List<String>> header) {
    this.header = header;
  }

  /** Notes the last table that a line wrote or read, for later lines that name none yet. */
  void remember(String line, Path directory) {
    for (List<Stage> pipeline : Stage.pipelines(Token.split(line))) {
      for (Stage stage : pipeline) {
        if (stage.page().isPresent()) {
          List<String> names = new ArrayList<>(stage.valuesOf("-o", "--out", ">"));
          names.addAll(stage.inputs());
          table(names, directory).ifPresent(file -> latest = file);
        }
      }
    }
  }

  /** The columns that the last of these stages can name. */
  List<String> columns(List<Stage> stages, Path directory) {
    int first = stages.size() - 1;
    while (first > 0 && table(stages.get(first).inputs(), directory).isEmpty()) {
      first--;
    }
    Set<String> columns = new LinkedHashSet<>();
    table(stages.get(first).inputs(), directory)
        .or(() -> Optional.ofNullable(latest))
        .ifPresent(file -> columns.addAll(read(file)));
    stages.subList(first, stages.size()).forEach(stage -> change(columns, stage));
    return List.copyOf(columns);
  }

  private static void change(Set<String> columns, Stage stage) {
    for (int i = 1; i < stage.tokens().size(); i++) {
      String[] sides = stage.tokens().get(i).text().replace("`", "").split("=", 2);
      List<String> names = List.of(sides[0].strip().split(",", -1));
      boolean assigns = sides.length == 2 && !sides[1].isBlank();
      switch (stage.before(i)) {
        case "--set", "--bucket" -> columns.addAll(assigns ? names : List.of());
        case "--drop" -> names.forEach(columns::remove);
        case "--rename" -> {
          if (assigns && columns.remove(sides[0].strip())) {
            columns.add(sides[1].strip());
          }
        }
        default -> {}
      }
    }
  }

  private static Optional<File> table(List<String> names, Path directory) {
    return names.stream()
        .filter(name -> !name.matches(".*\\.(mlx|png|svg|html)"))
        .map(name -> name.startsWith("/") ? new File(name) : new File(directory.toFile(), name))
        .filter(File::isFile)
        .findFirst();
  }

  private List<String> read(File file) {
    return known.computeIfAbsent(
        new FileVersion(file, file.length(), file.lastModified()),
        v -> header.apply(file.toPath()));
  }
}

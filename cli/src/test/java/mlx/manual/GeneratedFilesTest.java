package mlx.manual;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import mlx.command.Manual;
import mlx.core.Scratch;
import mlx.testing.Data;
import org.junit.jupiter.api.Test;

/**
 * Holds {@code completions/} and {@code man/} to the picocli model, or on request rewrites them.
 */
class GeneratedFilesTest {
  private static final String REMEDY =
      " is out of date; run: mvn test -Dtest=GeneratedFilesTest -Dmlx.regenerate";

  @Test
  void completionsAndManPagesAreCurrent() throws IOException {
    List<Manual.Page> pages = Manual.verbs().stream().map(Manual::page).toList();
    Map<String, String> man = new TreeMap<>(Map.of("mlx.1", ManPages.overview(pages)));
    pages.forEach(page -> man.put("mlx-" + page.name() + ".1", ManPages.of(page)));

    check("man", man);
    check(
        "completions",
        Map.of(
            "mlx.bash", Completions.bash(pages),
            "_mlx", Completions.zsh(pages),
            "mlx.fish", Completions.fish(pages)));
  }

  private static void check(String name, Map<String, String> files) throws IOException {
    Path directory = Data.ROOT.resolve(name);
    if (Boolean.getBoolean("mlx.regenerate")) {
      Scratch.deleteTree(directory);
      Files.createDirectory(directory);
      for (Map.Entry<String, String> file : files.entrySet()) {
        Files.writeString(directory.resolve(file.getKey()), file.getValue());
      }
    }
    try (Stream<Path> listing = Files.list(directory)) {
      assertEquals(
          files.keySet().stream().sorted().toList(),
          listing.map(file -> file.getFileName().toString()).sorted().toList(),
          name + REMEDY);
    }
    for (Map.Entry<String, String> file : files.entrySet()) {
      String found = Files.readString(directory.resolve(file.getKey()));
      assertEquals(file.getValue(), found, name + "/" + file.getKey() + REMEDY);
    }
  }
}

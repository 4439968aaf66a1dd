package mlx.command;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import mlx.core.Version;
import mlx.testing.Data;
import mlx.testing.Workdir;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class HelpTest {
  @TempDir Path dir;

  /** The examples of {@code server} and {@code shell} need the launcher, and run in its tests. */
  static Stream<String> verbsOnData() {
    return Manual.verbs().stream().filter(name -> Verb.class.isAssignableFrom(Verbs.type(name)));
  }

  @ParameterizedTest
  @MethodSource("verbsOnData")
  void aVerbsHelpOpensWithExamplesThatRun(String verb) throws IOException {
    List<String> help = new Workdir(dir).run("mlx %s --help", verb).lines();

    assertEquals("Examples:", help.get(0));
    List<String> examples = help.subList(1, help.indexOf(""));
    assertTrue(examples.stream().anyMatch(example -> example.contains("mlx " + verb + " ")));
    run(examples);
  }

  @Test
  void theOverviewListsEveryVerbAndItsExamplesRun() throws IOException {
    List<String> help = new Workdir(dir).run("mlx --help").lines();

    for (String verb : Manual.verbs()) {
      assertTrue(help.stream().anyMatch(line -> line.matches("  " + verb + " +\\w.*")), verb);
    }
    run(help.subList(help.indexOf("Examples:") + 1, help.indexOf("Usage:") - 1));
  }

  private void run(List<String> examples) throws IOException {
    for (String name : List.of("titanic.csv", "new-passengers.csv", "flights.csv.gz")) {
      Files.copy(Data.bundled(name), dir.resolve(name));
    }
    assertFalse(examples.isEmpty());
    examples.forEach(example -> new Workdir(dir).run(example));
  }

  @Test
  void helpAsAVerbGivesTheSameText() {
    Workdir sh = new Workdir(dir);

    assertEquals(sh.run("mlx train --help").out(), sh.run("mlx help train").out());
    assertEquals(sh.run("mlx --help").out(), sh.run("mlx help").out());
    assertEquals("mlx " + Version.number() + "\n", sh.run("mlx --version").out());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          mlx                            | no verb                       | ingest
          mlx trian                      | unknown verb 'trian'          | Did you mean 'train'?
          mlx eval                       | unknown verb 'eval'           | Did you mean 'evaluate'?
          mlx help recod                 | unknown verb 'recod'          | Did you mean 'recode'?
          mlx frobnicate                 | unknown verb 'frobnicate'     | mlx --help
          mlx -q train                   | unknown option '-q'           | follow the verb
          mlx train --targt y -o m.mlx   | unknown option '--targt'      | Did you mean '--target'?
          mlx predict --modle=m.mlx      | unknown option '--modle'      | Did you mean '--model'?
          mlx split --strat y            | unknown option '--strat'      | Did you mean '--stratify'?
          mlx ingest a.csv --to cvs      | 'cvs' is not one of           | Did you mean 'csv'?
          mlx ingest a.csv -o            | missing required parameter    | mlx ingest --help
          """)
  void aMistakeGetsASuggestion(String command, String problem, String remedy) {
    assertEquals("", new Workdir(dir).fails(2, command, problem, remedy).out());
  }
}

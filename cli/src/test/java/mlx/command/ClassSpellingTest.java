package mlx.command;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.testing.Workdir;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClassSpellingTest {
  private Workdir sh;

  @BeforeEach
  void train(@TempDir Path dir) {
    sh = new Workdir(dir);
    List<String> lines = new ArrayList<>(List.of("x,churn"));
    IntStream.range(0, 60).forEach(i -> lines.add(i % 20 + (i % 20 + i % 7 > 12 ? ",Yes" : ",No")));
    sh.write("t.csv", lines.toArray(String[]::new));
    sh.run("mlx train t.csv --target churn --learner bayes -o m.mlx");
  }

  private static void shows(String text, String... fragments) {
    Stream.of(fragments)
        .forEach(fragment -> assertTrue(text.contains(fragment), () -> fragment + " in " + text));
    assertFalse(
        text.matches("(?s).*(= |class |>|predicted |actual |\\n *)(true|false)\\b(?! positive).*"),
        text);
  }

  @Test
  void peopleSeeTheSourcesSpelling() {
    shows(sh.run("mlx evaluate -m m.mlx t.csv --plot c.svg").out(), "positive class Yes", "\nNo ");
    shows(sh.read("c.svg"), ">Yes<", ">No<");
    shows(sh.run("mlx evaluate -m m.mlx t.csv --by churn").out(), "\nYes ");
    sh.run("mlx evaluate t.csv --target churn --score x").says("the score of class 'Yes'");
    sh.run("mlx roc -m m.mlx t.csv --plot r.svg -o r.csv").says("the positive class is 'Yes'");
    shows(sh.read("r.svg"), "churn = Yes");
    sh.run("mlx report -m m.mlx t.csv -o r.html");
    shows(sh.read("r.html"), "<td>churn = Yes", "predicted No", "actual Yes");
    shows(sh.run("mlx plot hist -x x --facet churn t.csv").out(), "churn = No");
    shows(sh.run("mlx describe t.csv").out(), "Yes (");
  }

  @Test
  void programsSeeTruthValues() {
    JsonNode metrics = sh.run("mlx evaluate -m m.mlx t.csv --json").json();

    assertEquals("true", metrics.get("positive").asText());
    assertEquals("false", metrics.at("/confusion/0/actual").asText());
  }
}

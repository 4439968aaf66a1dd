package mlx.score;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.testing.Result;
import mlx.testing.Workdir;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Cells are read as training read them, one by one, and what was wrong with them is told. */
class DirtyCellsTest {
  private Workdir sh;

  @BeforeEach
  void open(@TempDir Path dir) {
    sh = new Workdir(dir);
  }

  private void train(String header, int rows, IntFunction<String> row, String options) {
    sh.write(
        "t.csv",
        Stream.concat(Stream.of(header), IntStream.range(0, rows).mapToObj(row))
            .toArray(String[]::new));
    sh.run("mlx train t.csv --target y %s -o m.mlx", options);
  }

  /** Trains a tree in which the levels are worth 10, 20 and so on. */
  private void trainOnLevels(String... levels) {
    train(
        "k,y",
        90,
        i -> levels[i % levels.length] + "," + (10.5 + 10 * (i % levels.length)),
        "--learner tree");
  }

  private Result predict(String... lines) {
    sh.write("new.csv", lines);
    return sh.run("mlx predict -m m.mlx new.csv --problems -o p.parquet");
  }

  private double[] predictions() {
    return sh.numbers("p.parquet", "prediction");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "%td/%<tm/%<tY|TBC",
        "%td/%<tm/%<tY|31/02/2020",
        "%td/%<tm/%<tY|12/25/2020",
        "%2$d,5|n.b.",
        "1,%2$03d.5|1,2,3"
      })
  void anUnreadableCellIsMissingForItsRowAlone(String pattern, String junk) {
    IntFunction<String> cell = i -> pattern.formatted(LocalDate.of(2020, 1, 1).plusDays(i), i);
    train("x;y", 360, i -> cell.apply(i) + ";" + i + ",25", "--learner linear --penalty 0");

    predict("x;y", cell.apply(3) + ";3,25", junk + ";0", cell.apply(300) + ";" + junk)
        .says("column 'x': took as missing 1 value, the first in row 2", junk);

    assertArrayEquals(new double[] {3.25, 179.75, 300.25}, predictions(), 0.6);
    assertArrayEquals(new double[] {3.25, 0, Double.NaN}, sh.numbers("p.parquet", "actual"));
    List<String> problems = sh.column("p.parquet", "problems");
    assertEquals(List.of("", ""), List.of(problems.get(0), problems.get(2)));
    assertTrue(problems.get(1).startsWith("x: cannot read '" + junk + "'"), problems::toString);
    sh.fails(3, "mlx predict -m m.mlx new.csv --strict -o q.parquet", "row 2", junk);
    assertFalse(sh.files().contains("q.parquet"));
  }

  @Test
  void aDirtyLabelLeavesTheOthersAsTheyWere() {
    train("x,y", 60, i -> i + "," + i / 30, "--learner logistic");
    predict("x,y", "1,0", "50,TBC", "59,1");
    assertEquals(Arrays.asList("0", null, "1"), sh.column("p.parquet", "actual"));
  }

  @Test
  void paddingIsTrimmedAsInTrainingWhateverTheNeighbours() {
    train(
        "k,y",
        90,
        i ->
            List.of("green ,20.5", "green,20.5", "blue,30.5", "blue,30.5", "red,10.5", "red,10.5")
                .get(i % 6),
        "--learner tree");
    predict("k,z", "green ,1");
    assertArrayEquals(new double[] {20.5}, predictions(), 1e-4);
    predict("k,z", "green ,1", "green,1");
    assertArrayEquals(new double[] {20.5, 20.5}, predictions(), 1e-4);
  }

  @ParameterizedTest
  @CsvSource({"1,2,3+,1.0", "01002,02134,09999,1002", "green,red,blue,Green", "é,a,b,e\u0301"})
  void anotherSpellingOfOneLevelIsThatLevel(
      String level, String second, String third, String given) {
    trainOnLevels(level, second, third, third);
    predict("k,z", given + ",1").says("another spelling");
    assertArrayEquals(new double[] {10.5}, predictions(), 1e-4);
    assertEquals(List.of(""), sh.column("p.parquet", "problems"));
  }

  @Test
  void aSpellingThatFitsTwoLevelsIsNeither() {
    trainOnLevels("Ab", "aB", "c");
    predict("k,z", "AB,1").says("unseen");
    sh.fails(3, "mlx predict -m m.mlx new.csv --strict", "row 1", "'AB'");
  }

  @Test
  void aTypedValueMatchesTheTextOfTraining() {
    trainOnLevels("01002", "02134", "02134");
    sh.write("new.jsonl", "{\"k\": 1002}");
    sh.run("mlx predict -m m.mlx new.jsonl -o p.parquet");
    assertArrayEquals(new double[] {10.5}, predictions(), 1e-4);

    trainOnLevels("0", "1", "1");
    predict("k,z", "False,1", "TRUE,1");
    assertArrayEquals(new double[] {10.5, 25.5}, predictions(), 1e-4);
  }

  @Test
  void aNumberForADateIsASpreadsheetsSerialOrMissing() {
    train(
        "day,y",
        360,
        i -> LocalDate.of(2020, 1, 1).plusDays(i) + "," + i + ".25",
        "--learner linear --penalty 0");
    predict("day,z", "43855,1", "2020-01-25,1", "7,1").says("spreadsheet's date");
    assertEquals(predictions()[1], predictions()[0]);
    assertArrayEquals(new double[] {24.25, 24.25, 179.75}, predictions(), 0.6);
  }

  @Test
  void aHeaderMayDifferInCaseAndPadding() {
    trainOnLevels("a", "b", "c");
    predict("\" K \",z", "b,1").says("'k'");
    assertArrayEquals(new double[] {20.5}, predictions(), 1e-4);
    sh.write("new.csv", "kind,z", "b,1");
    sh.fails(3, "mlx predict -m m.mlx new.csv", "no column 'k'");
  }

  @Test
  void truthValuesAreSpeltAsTheSourceDid() {
    train(
        "member,n,y",
        60,
        i -> (i % 2 == 0 ? "Y," : "N,") + i % 7 + (i % 2 == 0 ? ",Yes" : ",No"),
        "--learner tree");
    assertEquals(
        List.of("Y,Yes,Yes", "N,No,No"),
        sh.run(
                "mlx predict -m m.mlx t.csv --keep member | mlx recode --keep member,prediction,actual --to csv")
            .lines()
            .subList(1, 3));
    assertEquals(
        "Y,0,Yes",
        sh.run("mlx recode t.csv --where \"y = 'Yes' and member = true\" --to csv").lines().get(1));
    sh.run("mlx split t.csv --hold h.tsv=0.5 -o rest.parquet");
    assertTrue(sh.read("h.tsv").contains("\tYes") && !sh.read("h.tsv").contains("true"));

    sh.run("mlx predict -m m.mlx t.csv -o p.jsonl");
    JsonNode first = sh.rows("p.jsonl").get(0);
    assertTrue(first.get("prediction").booleanValue() && first.has("prob_true"));
  }

  @Test
  void aPatternThatWouldRunForEverFailsItsRowAlone() {
    train("s,y", 60, i -> (i % 2 == 0 ? "a".repeat(25) : "c") + "," + i % 2, "--learner tree");
    sh.write("slow.csv", "s,y", "a".repeat(60) + "!,0", "c,1");
    sh.write("long.csv", "s,y", "ab".repeat(20_000) + ",0");
    assertEquals(
        "true",
        sh.run("mlx recode long.csv --set \"m = s rlike '^(a|b)*$'\" --keep m --to csv")
            .lines()
            .get(1));
    sh.write("deep.csv", "s,y", "ab".repeat(200_000) + ",0");
    sh.fails(
        3,
        "mlx recode t.csv --set \"m = concat(repeat('a', 60), '!') rlike '^(.*a){25}$'\"",
        "row 1");
    sh.fails(3, "mlx recode slow.csv --set \"m = s rlike '^(.*a){25}$'\"", "row 1");
    sh.fails(3, "mlx recode deep.csv --set \"m = s rlike '^(a|b)*$'\"", "row 1");
    sh.fails(3, "mlx textfeat slow.csv -c s --pattern '^(.*a){25}$'", "pattern");
    sh.fails(3, "mlx textfeat deep.csv -c s --pattern '^(a|b)*$'", "pattern");

    sh.write("t.csv", "s,y", "a,0", "c,1", "a,0", "c,1");
    sh.run(
        "mlx recode t.csv --set \"m = s rlike '^(.*a){25}$' or s = 'c'\" --drop s | mlx train --target y --learner logistic -o m.mlx");
    sh.run("mlx predict -m m.mlx slow.csv --problems -o p.parquet");
    assertEquals(
        List.of(false, true),
        sh.column("p.parquet", "problems").stream().map(String::isEmpty).toList());
  }
}

package mlx.command;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.testing.Workdir;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the page says in words, on rows that are few enough to count by hand. */
class ReportSummaryTest {
  private Workdir sh;

  @BeforeEach
  void setUp(@TempDir Path dir) {
    sh = new Workdir(dir);
  }

  private void write(String file, String header, int rows, IntFunction<String> row) {
    sh.write(
        file,
        Stream.concat(Stream.of(header), IntStream.range(0, rows).mapToObj(row))
            .toArray(String[]::new));
  }

  /** The page's text, with one space wherever there was markup. */
  private String report(String arguments) {
    sh.run("mlx report %s -o r.html", arguments);
    return sh.read("r.html")
        .replaceAll("<[^>]*>", " ")
        .replaceAll("\\s+", " ")
        .replace("&#39;", "'");
  }

  private static void says(String page, String... fragments) {
    Stream.of(fragments)
        .forEach(
            text ->
                assertTrue(
                    page.contains(text),
                    () -> text + " in " + page.substring(page.indexOf("Summary"))));
  }

  /** Of 100 rows the first 40 are cases. The score is high for 30 of those, and for 15 others. */
  private void writeScores() {
    write(
        "s.csv",
        "id,y,p,flat,backwards,shop",
        100,
        i -> {
          boolean high = i < 30 || i >= 85;
          return "r%d,%d,%s,%s,%s,%s"
              .formatted(
                  i,
                  i < 40 ? 1 : 0,
                  i == 39 ? 0.01 : high ? 0.8 : 0.2,
                  i % 2 == 0 ? 0.4 : 0.6,
                  high ? 0.2 : 0.8,
                  i < 20 || i >= 80 ? "a" : "b");
        });
  }

  @Test
  void theThresholdIsToldInCases() {
    writeScores();

    says(
        report("s.csv --target y --score p --by shop"),
        "clearly better than chance",
        "100 rows, and 40 of them (40%) were cases",
        "flags 45 of the 100 rows. It is right about 30 of those (67%), which leaves 15 false alarms",
        "Of the 40 cases, it finds 75% and misses 10",
        "Scores alone cannot say",
        "a 40 50% 88% 57% 100% 75%",
        "b 60 33% 17% 100% 50% 0%",
        "1 0 1% r39");
    says(report("s.csv --target y --score p --threshold 0.9"), "0.9 or more flags no row");
  }

  @Test
  void theVerdictClaimsOnlyWhatTheRowsShow() {
    writeScores();
    write("one.csv", "actual,prediction,prob_0,prob_1", 5, i -> "1,1,0.3,0.7");

    says(report("s.csv --target y --score flat"), "neither clearly better nor worse than chance");
    says(report("s.csv --target y --score backwards"), "y worse than chance", "Warning: ");
    write("four.csv", "y,p", 4, i -> i % 2 == 0 ? "0,0.1" : "1,0.9");
    says(report("four.csv --target y --score p"), "These rows cannot show");
    says(report("one.csv"), "These rows cannot show", "every figure here is rough");
  }

  @Test
  void theBestOfSeveralIsSummedUp() {
    writeScores();

    says(
        report("s.csv --target y --score backwards,p"),
        "The model “p” predicts",
        "too large to be luck");
    sh.write("twin.csv", sh.read("s.csv").strip());
    says(report("s.csv twin.csv --target y --score p"), "other rows might swap them");
  }

  @Test
  void theWorstRowsCanBeKeptOffThePage() {
    writeScores();

    assertFalse(report("s.csv --target y --score p --worst 0").contains("r39"));
    sh.fails(2, "mlx report s.csv --target y --score p --worst -1 -o bad.html", "out of range");
    sh.fails(3, "mlx report s.csv --target y --score p --by shpo -o bad.html", "shop");
    assertFalse(sh.files().contains("bad.html"));
  }

  @Test
  void manyClassesGetTheirCommonestMistake() {
    write(
        "s.csv",
        "y,guess",
        90,
        i -> "abc".charAt(i / 30) + "," + (i >= 78 ? 'a' : i < 6 ? 'b' : "abc".charAt(i / 30)));

    says(
        report("s.csv --target y --score guess"),
        "Which of 3 classes y is: a, b, c",
        "right about 80% of the rows",
        "commonest class is right about 33%",
        "take “c” for “a”, in 12 rows",
        "The hardest class is “c”: it finds 60% of its 30 rows");
  }

  @Test
  void aNumberGetsItsErrorsAndIntervals() {
    // The values are 10, 20, 30 and 40. Each estimate is 1 too high, but every fifth is 6 too high.
    write(
        "s.csv",
        "actual,prediction,prediction_low,prediction_high",
        100,
        i -> {
          int estimate = 10 * (1 + i % 4) + (i % 5 == 0 ? 6 : 1);
          return "%d,%d,%d,%d".formatted(10 * (1 + i % 4), estimate, estimate - 2, estimate + 3);
        });

    says(
        report("s.csv"),
        "whose average is 25.",
        "off by 2 on average",
        "guessing the average is off by 10. Half of its errors are within 1.",
        "94% of the variation",
        "held the actual value in 80% of these rows",
        "5 wide on average",
        "Intervals of s");
  }

  @Test
  @Tag("slow")
  void aModelsDriversAreNamedAndItsGroupsFound() {
    // The mean effect of size is 15 and that of the shop is 5.
    write(
        "t.csv",
        "size,shop,y",
        400,
        i ->
            "%d,%s,%d"
                .formatted(i % 20, i < 200 ? "a" : "b", 100 + 3 * (i % 20) + (i < 200 ? 0 : 10)));
    sh.run("mlx train t.csv --target y --learner linear --penalty 0 -o m.mlx");
    sh.run("mlx train t.csv --target size --features shop --learner linear -o other.mlx");

    says(
        report("-m m.mlx -m other.mlx t.csv"),
        "size has 75% of the influence. The average prediction is lowest when it is 0 (105), and highest when it is 19 (162)",
        "shop has 25% of the influence",
        "How “m” does for each value of shop",
        "The model “other” predicts size");
  }
}

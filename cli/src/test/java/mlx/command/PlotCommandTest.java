package mlx.command;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import mlx.testing.Data;
import mlx.testing.Result;
import mlx.testing.Svg;
import mlx.testing.Workdir;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Expected figures on the Titanic's passengers are from pandas and NumPy. */
@Tag("slow")
class PlotCommandTest {
  private Workdir sh;

  @BeforeEach
  void setUp(@TempDir Path dir) throws IOException {
    sh = new Workdir(dir);
    Files.copy(Data.bundled("titanic.csv"), sh.path("t.csv"));
  }

  /** A text chart's lines under its title, without the bars. */
  private static List<String> figures(Result result) {
    return result.lines().stream()
        .skip(2)
        .map(line -> line.replaceAll("[\\u2500-\\u259f·]", " ").replaceAll(" +", " ").strip())
        .toList();
  }

  private List<String> figures(String arguments) {
    return figures(sh.run("mlx plot " + arguments));
  }

  @Test
  void barsShowCountsMeansOrSums() {
    assertEquals(
        List.of("C 168", "Q 77", "S 644", "(missing) 2"), figures("bar -x Embarked t.csv"));
    assertEquals(
        List.of(
            "1 female 0.968",
            "male 0.369",
            "2 female 0.921",
            "male 0.157",
            "3 female 0.5",
            "male 0.135"),
        figures("bar -x Pclass -y Survived --by Sex t.csv"));
    assertEquals(
        List.of("1 18,177", "3 6,715", "2 3,802"),
        figures("bar -x Pclass --value Fare --stat sum --sort t.csv"));
  }

  @Test
  void aSummarisedTableKeepsItsOrderAndOtherTextSortsByItsNumbers() {
    sh.write("a.csv", "band,n", "'[12; 20)',1", "'[5; 12)',2", "'[1; 5)',3");

    assertEquals(
        List.of("'[12; 20)' 1", "'[5; 12)' 2", "'[1; 5)' 3"), figures("bar -x band -y n a.csv"));
    assertEquals(
        List.of("'[1; 5)' 1", "'[5; 12)' 1", "'[12; 20)' 1"), figures("bar -x band a.csv"));
  }

  @Test
  void severalColumnsBecomeSeriesPanelsOrCategories() {
    sh.write("a.csv", "k,a,b", "x,1,10", "x,3,30", "y,5,50");

    assertEquals(List.of("x a 2", "b 20", "y a 5", "b 50"), figures("bar -x k -y a,b a.csv"));
    assertEquals(
        List.of("a", "x 2", "y 5", "", "b", "x 20", "y 50"),
        figures("bar -x k -y a -y b --panels a.csv"));
    assertEquals(List.of("a x 2", "y 5", "b x 20", "y 50"), figures("bar -y a,b --by k a.csv"));
  }

  @Test
  void aPieJoinsTheSlicesThatItDoesNotShow() {
    Result result = sh.run("mlx plot pie -x Embarked --top 2 t.csv").says("the 2 largest of 4");

    assertEquals(List.of("S 644 (72%)", "C 168 (19%)", "(other) 79 (9%)"), figures(result));
  }

  @Test
  void aHistogramCountsEveryValueAndSaysWhatWasMissing() {
    Result result = sh.run("mlx plot hist -x Age --bins 4 t.csv").says("left out 177 rows");

    assertEquals(
        List.of("0.42 to 20.3 179", "20.3 to 40.2 385", "40.2 to 60.1 128", "60.1 to 80 22"),
        figures(result));
  }

  @Test
  void boxesShowTheQuartiles() {
    assertEquals(
        List.of("1 37 (27 to 49)", "2 29 (23 to 36)", "3 24 (18 to 32)"),
        figures("box -x Pclass -y Age t.csv").subList(0, 3));
  }

  @Test
  void aHeatmapCrossesTwoColumnsOrTakesSeveralAsItsRows() {
    assertEquals(
        List.of("female 94 76 144", "male 122 108 347"),
        figures("heatmap -x Pclass -y Sex t.csv").subList(1, 3));
    Svg.assertShows(
        sh.run("mlx plot heatmap -x Pclass -y Age,Fare t.csv --to svg").bytes(),
        "38.2",
        "29.9",
        "84.2",
        "13.7");
  }

  @Test
  void indexedColumnsShowTheirLevels() {
    assertEquals(
        List.of("male 577", "female 314"),
        figures(sh.run("mlx index -c Sex t.csv | mlx plot bar -x Sex")));
  }

  @Test
  void aScatterPlotSaysWhenItSampledAndRepeatsForASeed() {
    String command = "mlx plot scatter -x Age -y Fare --points 100 --to svg t.csv";
    Result first = sh.run(command).says("a random sample of 100 of 714 points");

    assertTrue(first.out().contains("a random sample of 100 of 714 points"));
    assertEquals(100, first.lines().stream().filter(line -> line.contains("fill-opacity")).count());
    assertEquals(first.out(), sh.run(command).out());
    assertNotEquals(first.out(), sh.run(command + " --seed 7").out());
    sh.run("mlx plot scatter -x Age -y Fare t.csv").doesNotSay("sample");
  }

  @Test
  void moreLevelsThanMemoryHoldsStillGiveTheCommonest() {
    Stream<String> rare = IntStream.range(0, 12_000).mapToObj(i -> "id" + i);
    Stream<String> rows = Stream.concat(rare, Stream.of("late", "late", "late", "id7"));
    sh.write("a.csv", Stream.concat(Stream.of("name"), rows).toArray(String[]::new));

    assertEquals(List.of("late 3", "id7 2"), figures("bar -x name --top 2 a.csv"));
  }

  @Test
  void aTableTooLargeToHoldIsReducedInSparkTasks() {
    Stream<String> rows =
        IntStream.range(0, 120_000).mapToObj(i -> "k" + i % 2 + "," + i + "," + i % 5);
    sh.write("a.csv", Stream.concat(Stream.of("k,i,five"), rows).toArray(String[]::new));
    sh.run("mlx ingest a.csv -o a.parquet");

    assertEquals(List.of("k0 59,999", "k1 60,000"), figures("bar -x k -y i a.parquet"));
    assertEquals(
        List.of("k0 2 (1 to 3)", "k1 2 (1 to 3)"),
        figures("box -x k -y five a.parquet").subList(0, 2));
    assertEquals(
        List.of("0 to 60000 60,000", "60000 to 120000 60,000"),
        figures("hist -x i --bins 2 a.parquet"));
    sh.run("mlx plot scatter -x i -y five --by k a.parquet").says("5,000 of 120,000 points");
  }

  @Test
  void aLineOverDatesHasDatesOnItsAxis() {
    sh.write("a.csv", "day,n", "2024-01-10,1", "2024-03-20,5", "2024-06-30,2");

    Svg.assertShows(
        sh.run("mlx plot line -x day -y n a.csv --to svg").bytes(), "n by day", "2024-02");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "bar -x Pclass",
        "pie -x Embarked",
        "hist -x Age",
        "density -x Age",
        "box -x Pclass -y Age",
        "scatter -x Age -y Fare",
        "line -x Age -y Fare",
        "heatmap -x Pclass -y Embarked --value Fare"
      })
  void everyKindDrawsInEveryFormat(String kind) throws IOException {
    String command = "mlx plot " + kind + " --facet Sex --title Hello t.csv";
    sh.run(command + " --size 800x500 -o a.png");
    BufferedImage image = ImageIO.read(sh.path("a.png").toFile());
    int[] pixels = image.getRGB(0, 0, 800, 500, null, 0, 800);

    assertEquals(List.of(800, 500), List.of(image.getWidth(), image.getHeight()));
    assertTrue(Arrays.stream(pixels).filter(PlotCommandTest::isBlue).count() > 300);
    Svg.assertShows(sh.run(command + " --to svg").bytes(), "Hello", "female", "male");
    List<String> lines = sh.setting("NO_COLOR", "1").atTerminal(60).run(command).lines();
    assertTrue(lines.containsAll(List.of("Hello", "female", "male")), lines::toString);
    assertTrue(lines.stream().allMatch(line -> line.length() <= 60), lines::toString);
  }

  private static boolean isBlue(int rgb) {
    return (rgb & 0xff) > ((rgb >> 16) & 0xff) + 40;
  }

  @ParameterizedTest
  @ValueSource(strings = {"hist", "density", "box", "bar", "pie", "line", "scatter -y b"})
  void oneValueOrExtremeValuesStillDraw(String kind) {
    sh.write("one.csv", "a,b", "5,0");
    sh.write("tiny.csv", "a,b", "1e-30,1000000000.001", "3e-30,1000000000.002", "-1.5e140,");

    for (String file : List.of("one.csv", "tiny.csv")) {
      Result svg = sh.run("mlx plot %s -x a %s --to svg", kind, file);
      assertTrue(Svg.texts(svg.bytes()).size() > 2);
      assertFalse(svg.out().contains("NaN"));
      assertFalse(sh.run("mlx plot %s -x a %s", kind, file).out().contains("NaN"));
    }
  }

  @Test
  void namesStayText() {
    sh.write("a.csv", "<b>&,n", "<script>x</script>,1", "a\u001b[2Jb\uffff,2", "日本語,3");

    Svg.assertShows(
        sh.run("mlx plot bar -x '<b>&' -y n a.csv --to svg").bytes(),
        "<script>x</script>",
        "n by <b>&",
        "日本語");
    assertFalse(sh.run("mlx plot bar -x '<b>&' -y n a.csv").out().contains("\u001b"));
  }

  @Test
  void aMistakeGivesAnErrorAndNoFile() {
    sh.write("gaps.csv", "a,b", "1,", ",2");

    sh.fails(3, "mlx plot bar -x Sx t.csv -o a.png", "no column 'Sx'", "Did you mean 'Sex'?");
    sh.fails(3, "mlx plot hist -x Name t.csv -o a.png", "'Name' is text");
    sh.fails(3, "mlx plot scatter -x a -y b gaps.csv -o a.png", "nothing to draw");
    sh.fails(3, "mlx recode t.csv --where 'Age > 99' | mlx plot hist -x Age -o a.png", "no rows");
    sh.fails(3, "mlx recode t.csv --set 'n = -Fare' | mlx plot pie -x Sex -y n", "negative");
    sh.fails(2, "mlx plot scatter -x Age t.csv -o a.png", "needs -x and -y");
    sh.fails(2, "mlx plot bar -x Sex --stat mean t.csv -o a.png", "--value");
    sh.fails(2, "mlx plot bar -x Sex --bins 3 t.csv -o a.png", "--bins does not apply");
    sh.fails(2, "mlx plot bar -x Sex t.csv -o a.jpg", ".png or .svg");
    sh.fails(1, "mlx plot bar -x Sex t.csv -o no/a.png", "cannot write");
    assertEquals(List.of("gaps.csv", "t.csv"), sh.files());
  }
}

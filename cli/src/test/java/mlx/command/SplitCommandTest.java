package mlx.command;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.testing.Workdir;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SplitCommandTest {
  private Workdir sh;

  @BeforeEach
  void writeRows(@TempDir Path dir) {
    sh = new Workdir(dir);
    write(100, i -> (i % 5 == 0 ? "rare" : "common") + "," + i / 4 + ",2020-01-" + (10 + i / 10));
  }

  private void write(int rows, IntFunction<String> cells) {
    sh.write(
        "t.csv",
        Stream.concat(
                Stream.of("id,y,key,day"),
                IntStream.range(0, rows).mapToObj(i -> i + "," + cells.apply(i)))
            .toArray(String[]::new));
  }

  private List<Integer> ids(String file) {
    return sh.column(file, "id").stream().map(Integer::valueOf).toList();
  }

  @Test
  @Tag("slow")
  void partsAreDisjointCompleteInOrderAndExact() {
    Random random = new Random(5);
    for (int trial = 0; trial < 12; trial++) {
      int rows = 30 + random.nextInt(300);
      int classes = 1 + random.nextInt(20);
      write(rows, i -> "c" + random.nextInt(1 + random.nextInt(classes)) + ",0,2020-01-01");
      double[] shares = {0.1 + 0.4 * random.nextDouble(), 0.1 + 0.3 * random.nextDouble(), 0};
      shares[2] = 1 - shares[0] - shares[1];
      boolean stratified = trial % 2 == 0;
      sh.run(
          "mlx split t.csv --hold 0.parquet=%s --hold 1.parquet=%s %s --seed %s -o 2.parquet",
          shares[0], shares[1], stratified ? "--stratify y" : "", trial);

      List<String> labels = sh.column("t.csv", "y");
      List<Integer> all = new ArrayList<>();
      for (int part = 0; part < 3; part++) {
        List<Integer> ids = ids(part + ".parquet");
        assertEquals(ids.stream().sorted().toList(), ids);
        assertEquals(shares[part] * rows, ids.size(), 1);
        for (String label : stratified ? Set.copyOf(labels) : Set.<String>of()) {
          long found = ids.stream().filter(id -> labels.get(id).equals(label)).count();
          assertEquals(shares[part] * Collections.frequency(labels, label), found, 2);
        }
        all.addAll(ids);
      }
      assertEquals(IntStream.range(0, rows).boxed().toList(), all.stream().sorted().toList());
    }
  }

  @Test
  void keepsClassShares() {
    sh.run("mlx split t.csv --hold h.parquet=0.25 --stratify y -o r.parquet");
    assertEquals(5, Collections.frequency(sh.column("h.parquet", "y"), "rare"));
    assertEquals(25, ids("h.parquet").size());
  }

  @Test
  void keepsEachKeyInOnePart() {
    sh.run("mlx split t.csv --hold h.parquet=0.25 --key key -o r.parquet");
    assertTrue(Collections.disjoint(sh.column("h.parquet", "key"), sh.column("r.parquet", "key")));
    assertEquals(24, ids("h.parquet").size());
  }

  @Test
  void holdsOutTheLatestRowsWithoutDividingADay() {
    sh.run("mlx split t.csv --hold a.parquet=0.22 --hold b.parquet=0.15 --time day -o r.parquet");
    assertEquals(IntStream.range(80, 100).boxed().toList(), ids("a.parquet"));
    assertEquals(IntStream.range(60, 80).boxed().toList(), ids("b.parquet"));
  }

  @Test
  void drawsSharesOfTheWholeFromWhatConditionsLeave() {
    sh.run(
        "mlx split t.csv --hold a.parquet=0.3 --hold-where 'b.csv=_row % 4 = 0' --hold-where 'c.csv=id < 4' -o r.parquet");
    assertEquals(IntStream.range(0, 25).mapToObj(i -> 4 * i + 3).toList(), ids("b.csv"));
    assertEquals(List.of(0, 1, 2), ids("c.csv"));
    assertEquals(List.of(30, 42), List.of(ids("a.parquet").size(), ids("r.parquet").size()));
  }

  @Test
  void aSecondSplitIsIndependentOfTheFirst() {
    sh.run("mlx split t.csv --hold whole.parquet=0.6 -o r.parquet");
    sh.run("mlx split t.csv --hold a.parquet=0.2 | mlx split --hold b.parquet=0.5 -o r.parquet");
    assertEquals(40, ids("b.parquet").size());
    assertFalse(ids("whole.parquet").containsAll(ids("b.parquet")));
  }

  @Test
  void notesThatHeldOutRowsLeakedIntoALearnedStep() {
    sh.run("mlx recode t.csv --scale key | mlx split --hold h.parquet=0.2 -o r.parquet")
        .says("leaked", "Standardise key", "split first");
    sh.run("mlx recode t.csv --set 'k = key + 1' | mlx split --hold h.parquet=0.2 -o r.parquet")
        .doesNotSay("leaked");
  }

  @Test
  void leavesNoPartWhenAnyCannotBeWritten() {
    sh.fails(1, "mlx split t.csv --hold h.parquet=0.2 -o absent/r.parquet", "cannot write");
    sh.fails(2, "mlx split t.csv --hold h.parquet=0.2 -o ./h.parquet", "its own file");
    sh.fails(2, "mlx split t.csv --hold a.parquet=0.6 --hold b.parquet=0.5", "add up");
    sh.fails(2, "mlx split t.csv -o r.parquet", "nothing to hold");
    sh.fails(2, "mlx split t.csv --hold h.parquet=0.2 --key key --time day", "cannot be combined");
    sh.fails(3, "mlx split t.csv --hold h.parquet=0.2 --time y", "needs dates");
    sh.fails(
        3,
        "mlx recode t.csv --set 'key = 1' | mlx split --hold h.parquet=0.2 --key key",
        "too few");
    assertEquals(List.of("t.csv"), sh.files());
  }
}

package mlx.table;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** JSON that is not plainly a list of objects, and text that only looks like JSON. */
class JsonShapesTest {
  private Reads reads;

  @BeforeEach
  void start(@TempDir Path dir) {
    reads = new Reads(dir);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "// exported on Monday\n{\"a\":1}\n{\"a\":2}\n",
        "# exported, on Monday\n[{\"a\":1},{\"a\":2}]",
        "/* exported\non Monday */ [ // first\n{\"a\":1},{\"a\":2}]"
      })
  void passesOverComments(String content) {
    assertEquals("{'a':1} {'a':2}", reads.rows(content));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"[[1,2],[3,4]]", "[\n [\"a\", \"b\"],\n [1, 2]\n]", "[1,2]\n[3,4]\n", "[1,2,3]"})
  void saysThatRecordsNeedKeys(String content) {
    reads.refuses(content, "", "JSON record is not an object", "jq");
    reads.refuses(
        "[" + (content.replace("]\n[", "],[") + ",").repeat(1000) + "[]]",
        "",
        "JSON record is not an object");
  }

  @Test
  void takesBracketsAroundNamesForCsv() {
    assertEquals("{'[id]':1,'[x]':2}", reads.rows("[id],[x]\n1,2\n"));
    assertEquals("{'c1':'[1]','c2':2} {'c1':'[3]','c2':4}", reads.rows("[1],2\n[3],4\n"));
  }

  @Test
  void warnsOfOneObjectThatHoldsTheRows() {
    reads.ingest("{\"n\":2,\"data\":[{\"a\":1},{\"a\":2}]}", "").says("one row", "jq '.data'");
    reads.ingest("{\"a\":{\"0\":1,\"1\":2}}", "").says("one row", "orient='records'");
    reads.ingest("{\"a\":1,\"tags\":[\"x\"]}", "").doesNotSay("warning");
  }

  private void writeKeys(int keys) {
    reads.sh.write(
        "in",
        IntStream.range(0, keys)
            .mapToObj(i -> "{\"k%d\":%d}".formatted(i, i))
            .toArray(String[]::new));
  }

  @Test
  @Tag("slow")
  void holdsOnlyTheKeysThatABlockHas() {
    writeKeys(7000);
    List<String> lines =
        reads.sh.run("mlx show in -c k0,k6999 --to csv").says("7,000 keys").lines();
    assertEquals(
        List.of("0,", ",", ",6999"), List.of(lines.get(1), lines.get(3500), lines.get(7000)));
    writeKeys(Limits.COLUMNS + 1);
    reads.sh.fails(3, "mlx show in", "50,000 columns");
  }
}

package mlx.command;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import mlx.testing.Data;
import mlx.testing.Workdir;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PcaCommandTest {
  private Workdir sh;

  @BeforeEach
  void start(@TempDir Path dir) {
    sh = new Workdir(dir);
  }

  @Test
  @Tag("slow")
  void explainsTheFoodSurveyAsScikitLearnDoes() {
    sh.run(
        "mlx recode %s --rename-each @4..@43 '.*cuisine of\\s(?:the )?(.*)[.:]=\\L$1' --fill @4..@43=0 --set-each @4..@43 '{}_trans = {} / avg(nullif({}, 0))' -o food.parquet",
        Data.real("food-world-cup.csv"));
    sh.run("mlx pca food.parquet -c '*_trans' -k 3 --loadings loadings.csv -o pca.parquet");

    List<JsonNode> rows = sh.rows("pca.parquet");
    ToDoubleFunction<String> variance =
        name ->
            StatUtils.variance(
                rows.stream().mapToDouble(row -> row.get(name).asDouble()).toArray());
    List<String> columns = sh.column("loadings.csv", "column");
    double total = columns.stream().mapToDouble(variance).sum();
    JsonNode expected = Data.reference().at("/food/pca/explained_variance_ratio");
    JsonNode reported =
        sh.run("mlx inspect pca.parquet --json").json().get("explained_variance_ratio");
    for (int i = 0; i < 3; i++) {
      assertEquals(expected.get(i).asDouble(), reported.get(i).asDouble(), 1e-5);
      assertEquals(
          expected.get(i).asDouble(), variance.applyAsDouble("pc" + (i + 1)) / total, 1e-5);
    }
    assertTrue(
        columns.containsAll(List.of("spain_trans", "australia_trans", "algeria_trans")),
        columns::toString);
  }

  @Test
  void centresAndFixesTheSign() {
    sh.write("t.csv", "x,y", "1000000003,-4", "1000000000,0", "999999997,4", ",0");
    sh.run("mlx pca t.csv -c x,y -k 1 --loadings l.csv -o p.parquet")
        .says("pc1 1.000000", "1 missing value");
    assertArrayEquals(new double[] {-5, 0, 5, 0}, sh.numbers("p.parquet", "pc1"), 1e-9);
    assertArrayEquals(new double[] {-0.6, 0.8}, sh.numbers("l.csv", "pc1"), 1e-12);
  }

  /**
   * With 40 terms the search is exact, with 900 randomised, and with 30,000 the loadings are
   * packed.
   */
  @ParameterizedTest
  @ValueSource(ints = {40, 900, 30_000})
  @Tag("slow")
  void sparseComponentsAreThoseOfTheDenseCentredMatrix(int terms) {
    int rows = 60;
    Random random = new Random(terms);
    double[][] counts = new double[rows][terms];
    List<String> lines = new ArrayList<>(List.of("id,text"));
    for (int row = 0; row < rows; row++) {
      StringBuilder text = new StringBuilder(row + ",");
      for (int i = 0; i < terms / 20 + 60; i++) {
        int term =
            i < terms / 60 + 1
                ? (row * (terms / 60 + 1) + i) % terms
                : random.nextInt(1 + row % 7 * 5);
        counts[row][term]++;
        text.append(" w").append(term);
      }
      lines.add(text.toString());
    }
    sh.write("t.csv", lines.toArray(String[]::new));
    sh.run(
        "mlx textfeat t.csv -c text | mlx pca -c text_features -k 4 --loadings l.parquet | mlx recode --keep 'pc*' -o p.parquet");

    RealMatrix centred = new Array2DRowRealMatrix(counts).transpose();
    for (int term = 0; term < terms; term++) {
      centred.setRowVector(
          term, centred.getRowVector(term).mapSubtract(StatUtils.mean(centred.getRow(term))));
    }
    SingularValueDecomposition gram =
        new SingularValueDecomposition(centred.transpose().multiply(centred));
    for (int i = 0; i < 4; i++) {
      double length = Math.sqrt(gram.getSingularValues()[i]);
      double[] expected =
          Arrays.stream(gram.getU().getColumn(i)).map(u -> Math.abs(u) * length).toArray();
      assertArrayEquals(
          expected,
          Arrays.stream(sh.numbers("p.parquet", "pc" + (i + 1))).map(Math::abs).toArray(),
          1e-4 * length);
    }
    assertEquals("w0", sh.run("mlx show l.parquet -n 1 --to jsonl").json().get("column").asText());
  }

  @Test
  void refusesWhatHasNoComponents() {
    sh.write("t.csv", "x,y,pc1,name", "1,5,0,a", "2,5,0,b", "4,5,0,c");
    sh.fails(3, "mlx pca t.csv -c x,y -k 3 --prefix c -o p.parquet", "cannot have 3 components");
    sh.fails(3, "mlx pca t.csv -c y -k 1 --prefix c -o p.parquet", "do not vary");
    sh.fails(3, "mlx pca t.csv -c name -k 1 --prefix c -o p.parquet", "needs numbers");
    sh.fails(3, "mlx pca t.csv -c x -k 1 -o p.parquet", "--prefix");
    sh.fails(2, "mlx pca t.csv -c x -k 0 -o p.parquet", "1 or more");
    assertEquals(List.of("t.csv"), sh.files());
  }
}

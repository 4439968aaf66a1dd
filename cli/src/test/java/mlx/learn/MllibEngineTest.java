package mlx.learn;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import mlx.learn.data.TrainingSet;
import mlx.learn.fit.Designs;
import mlx.runtime.column.SparseMatrix;
import mlx.runtime.feature.Design;
import mlx.runtime.feature.DesignMatrix;
import mlx.runtime.scorer.Link;
import mlx.testing.Synthetic;
import mlx.testing.Workdir;
import org.apache.commons.math3.util.MathArrays;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.MultilayerPerceptronClassifier;
import org.apache.spark.ml.classification.NaiveBayes;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.regression.LinearRegression;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * {@code train --engine mllib} and then {@code predict} give what MLlib's {@code transform} gives,
 * for an estimator that the test fits by itself on columns that it encodes by itself.
 */
@Tag("slow")
class MllibEngineTest {
  private static final String ALL = "x,z,colour,flag,note";
  private static final int ROWS = 300;

  @TempDir static Path dir;
  private static Workdir sh;
  private static Workshop shop;
  private static List<JsonNode> table;
  private static SparseMatrix words;
  private static int vocabulary;

  @BeforeAll
  static void addWordsAndWeights() {
    String[] lines = Synthetic.lines(ROWS, 5);
    Random random = new Random(4);
    lines[0] += ",note,w";
    for (int r = 1; r < lines.length; r++) {
      String mood = lines[r].contains("cat") == random.nextInt(4) > 0 ? "good " : "bad ";
      lines[r] +=
          "," + mood.repeat(random.nextInt(3)) + "w" + random.nextInt(8) + "," + (1 + r % 3);
    }
    sh = new Workdir(dir);
    sh.write("t.csv", lines);
    sh.run("mlx textfeat t.csv -c note -o t.parquet");
    table = sh.rows("t.csv");
    shop = new Workshop(dir);
    TrainingSet text = shop.data("t.parquet", "two", "note");
    words = Workshop.block(text).features().entries(0);
    vocabulary = text.features().get(0).size();
  }

  @AfterAll
  static void close() {
    shop.close();
  }

  private static double mean(String column, boolean weighted, DoubleUnaryOperator of) {
    double sum = 0;
    double total = 0;
    for (JsonNode row : table) {
      double weight = !row.hasNonNull(column) ? 0 : weighted ? row.get("w").asDouble() : 1;
      sum += weight * of.applyAsDouble(row.get(column).asDouble());
      total += weight;
    }
    return sum / total;
  }

  /** A row's numbers on their own scale, with the mean imputed. */
  private static DoubleStream numbers(int row, boolean weighted) {
    return Stream.of("x", "z")
        .mapToDouble(column -> table.get(row).get(column).asDouble(mean(column, weighted, x -> x)));
  }

  private static double deviation(String column) {
    double centre = mean(column, false, x -> x);
    return Math.sqrt(mean(column, false, x -> (x - centre) * (x - centre)));
  }

  /** A 0/1 column for each of these values; "null" is a missing one. */
  private static DoubleStream oneHot(int row, String column, String values) {
    return Stream.of(values.split(" ", -1))
        .mapToDouble(value -> table.get(row).get(column).asText().equals(value) ? 1 : 0);
  }

  private static DoubleStream counts(int row) {
    double[] dense = new double[vocabulary];
    words.addTo(row, 1, dense, 0);
    return Arrays.stream(dense);
  }

  private static double[] join(DoubleStream... parts) {
    return Stream.of(parts).flatMapToDouble(part -> part).toArray();
  }

  private static double[] dummyCoded(int row) {
    return join(
        numbers(row, true),
        oneHot(row, "x", "null"),
        oneHot(row, "colour", "blue green grey pink red teal null"),
        oneHot(row, "flag", "true"),
        counts(row));
  }

  private static List<String> classes(String target) {
    return target.equals("two") ? List.of("cat", "dog") : List.of("10", "20", "30");
  }

  /** Each row's scores by MLlib, end to end. */
  private static double[] transformed(
      Estimator<?> estimator, String target, IntFunction<double[]> features) {
    boolean regress = target.equals("amount");
    List<Row> rows = new ArrayList<>();
    for (int r = 0; r < ROWS; r++) {
      JsonNode value = table.get(r).get(target);
      double label = regress ? value.asDouble() : classes(target).indexOf(value.asText());
      rows.add(
          RowFactory.create(
              label, table.get(r).get("w").asDouble(), Vectors.dense(features.apply(r))));
    }
    StructType schema =
        StructType.fromDDL("label double, w double").add("features", SQLDataTypes.VectorType());
    Dataset<Row> frame = shop.engine().spark().createDataFrame(rows, schema).coalesce(1);
    return estimator.fit(frame).transform(frame).collectAsList().stream()
        .flatMapToDouble(
            row ->
                regress
                    ? DoubleStream.of(row.<Double>getAs("prediction"))
                    : Arrays.stream(row.<Vector>getAs("probability").toArray()))
        .toArray();
  }

  /** The same by mlx's commands. */
  private static double[] predicted(String target, String features, String learner) {
    sh.run(
        "mlx train t.parquet --target %s %s --features %s --engine mllib --learner %s -o m.mlx",
        target, target.equals("three") ? "--task classify" : "", features, learner);
    sh.run("mlx predict -m m.mlx t.csv -o p.parquet");
    List<String> columns =
        target.equals("amount")
            ? List.of("prediction")
            : classes(target).stream().map(label -> "prob_" + label).toList();
    return sh.rows("p.parquet").stream()
        .flatMapToDouble(row -> columns.stream().mapToDouble(name -> row.get(name).asDouble()))
        .toArray();
  }

  @ParameterizedTest
  @CsvSource({"two,0", "three,0", "two,0.5"})
  void logistic(String target, double l1Ratio) {
    var estimator =
        new LogisticRegression().setRegParam(0.05).setElasticNetParam(l1Ratio).setWeightCol("w");
    assertArrayEquals(
        transformed(estimator, target, MllibEngineTest::dummyCoded),
        predicted(target, ALL, "logistic --weight w --penalty 0.05 --l1-ratio " + l1Ratio),
        1e-6);
  }

  @Test
  void linear() {
    var estimator = new LinearRegression().setRegParam(0.1).setWeightCol("w");
    assertArrayEquals(
        transformed(estimator, "amount", MllibEngineTest::dummyCoded),
        predicted("amount", ALL, "linear --weight w --penalty 0.1"),
        1e-6);
  }

  @ParameterizedTest
  @ValueSource(strings = {"two", "three"})
  void bayes(String target) {
    double[] units = {1 / deviation("x"), 1 / deviation("z")};
    double[] gaussian =
        transformed(
            new NaiveBayes().setModelType("gaussian"),
            target,
            r -> MathArrays.ebeMultiply(numbers(r, false).toArray(), units));
    assertArrayEquals(gaussian, predicted(target, "x,z", "bayes"), 1e-6);

    double[] multinomial =
        transformed(
            new NaiveBayes().setSmoothing(0.3),
            target,
            r ->
                join(
                    oneHot(r, "colour", "blue green grey pink red teal"),
                    oneHot(r, "flag", "false true"),
                    counts(r)));
    assertArrayEquals(
        multinomial, predicted(target, "colour,flag,note", "bayes --smoothing 0.3"), 1e-6);

    // Together they multiply, with the class's share counted once.
    List<String> classes = classes(target);
    List<String> labels = table.stream().map(row -> row.get(target).asText()).toList();
    double[] product = new double[gaussian.length];
    Arrays.setAll(
        product,
        i ->
            gaussian[i]
                * multinomial[i]
                / Collections.frequency(labels, classes.get(i % classes.size())));
    assertArrayEquals(
        Link.SHARES.apply(product, classes.size()),
        predicted(target, ALL, "bayes --smoothing 0.3"),
        1e-6);
  }

  /** The starting weights follow the order of the inputs, so these are the design's. */
  @ParameterizedTest
  @ValueSource(strings = {"two", "three"})
  void mlp(String target) {
    TrainingSet data = shop.data("t.parquet", target, ALL);
    Design design = Designs.oneHot(data);
    int width = design.width(data.features());
    SparseMatrix matrix =
        new DesignMatrix(design, data.features()).of(Workshop.block(data).features());
    var estimator =
        new MultilayerPerceptronClassifier()
            .setLayers(new int[] {width, 6, 4, classes(target).size()})
            .setMaxIter(25)
            .setSeed(3);
    IntFunction<double[]> features =
        r -> {
          double[] dense = new double[width];
          matrix.addTo(r, 1, dense, 0);
          return dense;
        };
    assertArrayEquals(
        transformed(estimator, target, features),
        predicted(target, ALL, "mlp --hidden 6,4 --iterations 25 --seed 3"),
        1e-6);
  }

  @ParameterizedTest
  @ValueSource(strings = {"logistic", "bayes", "mlp --hidden 3 --iterations 5"})
  void aFoldMayLackAClass(String learner) {
    sh.run(
        "mlx sql \"SELECT id t, id % 7 x, if(id < 45, 'b', if(id < 100, 'c', 'a')) y FROM range(130)\""
            + " | mlx split --time t --hold late.parquet=0.1 -o early.parquet");
    JsonNode card =
        sh.run(
                "mlx train early.parquet --target y --features x --engine mllib --folds 2 --json --learner "
                    + learner)
            .json();
    assertTrue(card.findValue("mean").asDouble() > 0, card::toString);
  }

  @Test
  void theEngineIsAHyperparameter() {
    JsonNode scores =
        sh.run(
                "mlx train t.parquet --target two --features x --learner bayes --folds 2 --tune engine=mlx,mllib --json")
            .json();
    assertEquals(Set.of("mlx", "mllib"), Set.copyOf(scores.findValuesAsText("engine")));
  }
}

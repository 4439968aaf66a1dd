package mlx.command;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.recipe.Bench;
import mlx.table.Cols;
import mlx.testing.Workdir;
import org.apache.spark.ml.feature.HashingTF;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TextfeatCommandTest {
  private Workdir sh;

  @BeforeEach
  void writeReviews(@TempDir Path dir) {
    sh = new Workdir(dir);
    sh.write(
        "r.tsv", "y\ttext", "1\tGood, good film", "0\tnot a good film<br />", "0\tthe film", "1\t");
  }

  private List<JsonNode> vectors(String options) {
    sh.run("mlx textfeat r.tsv -c text " + options + " -o f.parquet");
    return sh.rows("f.parquet").stream().map(row -> row.get("text_features")).toList();
  }

  private static double[] dense(JsonNode vector) {
    double[] values = new double[vector.get("size").asInt()];
    for (int i = 0; i < vector.get("indices").size(); i++) {
      values[vector.get("indices").get(i).asInt()] = vector.get("values").get(i).asDouble();
    }
    return values;
  }

  @Test
  void aSecondStepSaysThatItReplacesTheFirstUnlessItIsNamed() {
    String twice = "mlx textfeat r.tsv -c text | mlx textfeat -c text --ngrams 2 -o f.parquet";
    sh.run(twice).says("replaced the column text_features", "--name");
    sh.run(twice + " --name 'the pairs'").doesNotSay("replaced");
    JsonNode row = sh.rows("f.parquet").get(0);
    assertEquals(
        List.of(5, 10),
        List.of(row.at("/text_features/size").asInt(), row.at("/the pairs/size").asInt()));
    try (Bench bench = new Bench(sh.path(""))) {
      List<String> recorded = bench.read("f.parquet").recipe().commands().get(1);
      assertEquals("the pairs", Cols.unquote(recorded.get(recorded.indexOf("--name") + 1)));
    }
    sh.run("mlx train f.parquet --target y --learner logistic -o m.mlx");
    assertEquals(
        sh.run("mlx predict -m m.mlx f.parquet --output prob_1 --to csv").out(),
        sh.run("mlx predict -m m.mlx r.tsv --output prob_1 --to csv").out());
    sh.fails(2, "mlx textfeat r.tsv -c text,y --name both", "2 columns");
  }

  @Test
  void turkishStopWordsBringTurkishCase() {
    sh.write("r.tsv", "y\ttext", "1\tİYİ İÇİN ILIK", "0\tiyi için ılık", "0\tilik");
    List<JsonNode> vectors = vectors("--stop-words tr");
    // iyi, ılık, ilik
    assertArrayEquals(new double[] {1, 1, 0}, dense(vectors.get(0)));
    assertEquals(vectors.get(0), vectors.get(1));
  }

  @Test
  void ordersTermsByRowsAndThenByName() {
    List<JsonNode> vectors = vectors("");
    // film, good, a, not, the
    assertArrayEquals(new double[] {1, 2, 0, 0, 0}, dense(vectors.get(0)));
    assertArrayEquals(new double[] {1, 1, 1, 1, 0}, dense(vectors.get(1)));
    assertArrayEquals(new double[5], dense(vectors.get(3)));
  }

  /**
   * The tf-idf figures are those of scikit-learn's TfidfVectorizer, without and with sublinear_tf.
   */
  @ParameterizedTest
  @CsvSource({
    "binary,1,1",
    "log,0.6931471806,1.0986122887",
    "tfidf,0.3752175967,0.9269367590",
    "log-tfidf,0.4313775003,0.9021715204"
  })
  void weighsCounts(String weight, double film, double good) {
    assertArrayEquals(
        new double[] {film, good, 0, 0, 0}, dense(vectors("--weight " + weight).get(0)), 1e-9);
  }

  @Test
  void limitsTheVocabulary() {
    // film, good, good film
    assertArrayEquals(new double[] {1, 2, 1}, dense(vectors("--ngrams 2 --min-docs 2").get(0)));
    assertArrayEquals(new double[] {1, 2}, dense(vectors("--vocabulary 2").get(0)));
    // film, good, not
    assertArrayEquals(new double[] {1, 1, 1}, dense(vectors("--stop-words en").get(1)));
    sh.write("stop.txt", "FILM", "a", "the");
    assertArrayEquals(new double[] {2, 0}, dense(vectors("--stop-words stop.txt").get(0)));
  }

  @Test
  void hashesAsMllibDoes() {
    assertArrayEquals(hashed("good", "good", "film"), dense(vectors("--hash 97").get(0)));
  }

  private static double[] hashed(String... words) {
    HashingTF mllib = new HashingTF().setNumFeatures(97);
    double[] counts = new double[97];
    Arrays.stream(words).forEach(word -> counts[mllib.indexOf(word)]++);
    return counts;
  }

  @Test
  void keepsAModelsMostImportantWords() {
    sh.write(
        "r.tsv",
        Stream.concat(
                Stream.of("y\ttext"),
                IntStream.range(0, 60)
                    .mapToObj(
                        i ->
                            i % 2
                                + "\tthe film "
                                + (i % 2 == 0 ? "bored" : "shone")
                                + " w"
                                + i % 3))
            .toArray(String[]::new));
    sh.run("mlx textfeat r.tsv -c text | mlx train --target y --learner logistic -o m.mlx");

    List<JsonNode> vectors = vectors("--top 2 --ranked-by m.mlx");

    assertEquals(1, Arrays.stream(dense(vectors.get(0))).sum());
    assertArrayEquals(
        new double[] {1, 1},
        IntStream.range(0, 2)
            .mapToDouble(i -> dense(vectors.get(0))[i] + dense(vectors.get(1))[i])
            .toArray());
  }

  @Test
  @Tag("slow")
  void holdsAMillionTerms() {
    IntFunction<String> row =
        r ->
            r
                + "\t"
                + IntStream.range(0, 1000)
                    .mapToObj(i -> "w" + (1000 * r + i))
                    .collect(Collectors.joining(" "));
    sh.write(
        "r.tsv",
        Stream.concat(Stream.of("y\ttext"), IntStream.range(0, 1000).mapToObj(row))
            .toArray(String[]::new));
    JsonNode last =
        sh.run(
                "mlx textfeat r.tsv -c text | mlx recode --where 'y = 999' --keep text_features --to jsonl")
            .json()
            .get("text_features");
    assertEquals(1_000_000, last.get("size").asInt());
    assertEquals(1000, Arrays.stream(dense(last)).sum());
  }

  @Test
  void refusesWhatItCannotCount() {
    sh.fails(3, "mlx textfeat r.tsv -c text --min-docs 9 -o f.parquet", "vocabulary is empty");
    sh.fails(3, "mlx textfeat r.tsv -c y -o f.parquet", "needs text");
    sh.fails(2, "mlx textfeat r.tsv -c text --pattern '(' -o f.parquet", "not a regex");
    sh.fails(2, "mlx textfeat r.tsv -c text --hash 8 --min-docs 2 -o f.parquet", "no vocabulary");
    sh.fails(2, "mlx textfeat r.tsv -c text --top 8 -o f.parquet", "go together");
    sh.fails(2, "mlx textfeat r.tsv -c text --stop-words klingon -o f.parquet", "english");
    sh.fails(1, "mlx textfeat r.tsv -c text --stop-words absent.txt -o f.parquet", "absent.txt");
    assertEquals(List.of("r.tsv"), sh.files());
  }
}

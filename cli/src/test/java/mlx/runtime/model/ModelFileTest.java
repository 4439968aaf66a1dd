package mlx.runtime.model;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import mlx.runtime.column.ColumnType;
import mlx.testing.Data;
import mlx.testing.Workdir;
import mlx.testing.Zips;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ModelFileTest {
  private static final Path SAMPLES = Data.bundled("formats/v1/models");
  private static final String MANIFEST = "model.json";

  private Workdir sh;

  @BeforeEach
  void open(@TempDir Path dir) throws IOException {
    sh = new Workdir(dir);
    Files.copy(SAMPLES.resolve("passengers.csv"), sh.path("rows.csv"));
  }

  private static Map<String, byte[]> entries(String sample) throws IOException {
    return Zips.entries(SAMPLES.resolve(sample + ".mlx"));
  }

  private void save(Map<String, byte[]> entries) {
    Zips.write(sh.path("m.mlx"), entries);
  }

  private void saveEdited(String sample, String from, String to) throws IOException {
    Map<String, byte[]> entries = entries(sample);
    String json = new String(entries.get(MANIFEST), StandardCharsets.UTF_8);
    assertTrue(json.contains(from), json);
    entries.put(MANIFEST, json.replace(from, to).getBytes(StandardCharsets.UTF_8));
    save(entries);
  }

  @ParameterizedTest
  @ValueSource(strings = {"logistic", "linear", "boost", "forest", "bayes", "mlp", "ensemble"})
  void modelsOfFormatOneStillGiveTheirScores(String sample) {
    sh.run("mlx predict -m '%s' rows.csv -o p.parquet", SAMPLES.resolve(sample + ".mlx"));

    List<JsonNode> expected = sh.rows(SAMPLES.resolve(sample + ".csv").toString());
    List<JsonNode> scored = sh.rows("p.parquet");
    assertEquals(expected.size(), scored.size());
    for (int r = 0; r < expected.size(); r++) {
      for (Map.Entry<String, JsonNode> cell : expected.get(r).properties()) {
        JsonNode found = scored.get(r).get(cell.getKey());
        if (found.isNumber()) {
          assertEquals(cell.getValue().asDouble(), found.asDouble(), 1e-12);
        } else {
          assertEquals(cell.getValue(), found);
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"logistic", "boost", "forest", "tree", "bayes", "mlp --iterations 3"})
  void aSavedModelScoresAsItDidInTraining(String learner) throws IOException {
    Path titanic = Data.bundled("titanic.csv");
    sh.run("mlx train '%s' --target Survived --learner %s -o m.mlx", titanic, learner);
    sh.run("mlx predict -m m.mlx '%s' -o p.parquet", titanic);

    // The profile of the scores was taken before the model was written.
    Model read = ModelFile.read(sh.path("m.mlx"), "m.mlx");
    assertEquals(
        read.profile().score(),
        ColumnProfile.ofNumbers("score", ColumnType.NUMBER, sh.numbers("p.parquet", "prob_1")));
    // What was read is all that was written.
    try (OutputStream again = Files.newOutputStream(sh.path("again.mlx"))) {
      ModelFile.write(read, again);
    }
    Map<String, byte[]> copy = Zips.entries(sh.path("again.mlx"));
    Zips.entries(sh.path("m.mlx"))
        .forEach((name, bytes) -> assertArrayEquals(bytes, copy.get(name), name));
  }

  @ParameterizedTest
  @ValueSource(strings = {"logistic", "linear", "boost", "forest", "bayes", "mlp"})
  void aModelWhoseNumbersAreNotFiniteIsRefused(String sample) throws IOException {
    Map<String, byte[]> entries = entries(sample);
    entries.forEach(
        (name, bytes) -> {
          if (name.contains(".f")) {
            Arrays.fill(bytes, (byte) -1);
          }
        });
    save(entries);
    sh.fails(3, "mlx predict -m m.mlx rows.csv", "m.mlx", "damaged")
        .doesNotSay("mlx.runtime")
        .doesNotSay("java.");
  }

  @ParameterizedTest
  @ValueSource(strings = {"5", "-0.1", "\"NaN\"", "[]"})
  void anImpossibleThresholdIsRefused(String threshold) throws IOException {
    saveEdited("logistic", "\"threshold\":0.5", "\"threshold\":" + threshold);
    sh.fails(3, "mlx predict -m m.mlx rows.csv", "threshold")
        .doesNotSay("mlx.runtime")
        .doesNotSay("java.");
  }

  @Test
  void aNewerFormatIsRefusedByName() throws IOException {
    saveEdited("boost", "{\"format\":1,", "{\"format\":3,");
    sh.fails(3, "mlx predict -m m.mlx rows.csv", "m.mlx: model format version 3", "Upgrade mlx");
  }

  @Test
  void aTruncatedOrForeignFileIsNoModel() throws IOException {
    sh.write("m.mlx", Arrays.copyOf(Files.readAllBytes(SAMPLES.resolve("boost.mlx")), 900));
    sh.fails(3, "mlx predict -m m.mlx rows.csv", "m.mlx: not a model file");
    sh.fails(3, "mlx predict -m rows.csv rows.csv", "rows.csv: not a model file");
    sh.fails(1, "mlx predict -m absent.mlx rows.csv", "absent.mlx: cannot read");
  }

  @Test
  void aModelCanNameNeitherAClassNorAMethod() throws IOException {
    saveEdited("boost", "\"kind\":\"trees\"", "\"kind\":\"java.lang.ProcessBuilder\"");
    sh.fails(3, "mlx predict -m m.mlx rows.csv", "damaged");
    saveEdited("boost", "SibSp + Parch", "reflect('java.lang.Math', 'abs', SibSp) + Parch");
    sh.fails(3, "mlx predict -m m.mlx rows.csv", "reflect");
  }

  @Test
  void aZipThatClaimsTooMuchIsRefusedUnread() throws IOException {
    byte[] bytes = Files.readAllBytes(SAMPLES.resolve("boost.mlx"));
    int directory = new String(bytes, StandardCharsets.ISO_8859_1).lastIndexOf("PK\1\2");
    bytes[directory + 27] = 0x7f;
    sh.write("m.mlx", bytes);

    sh.fails(3, "mlx predict -m m.mlx rows.csv", "more than the limit");
  }
}

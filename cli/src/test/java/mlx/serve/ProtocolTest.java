package mlx.serve;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import mlx.runtime.common.Json;
import mlx.testing.Data;
import mlx.testing.Served;
import mlx.testing.Synthetic;
import mlx.testing.Workdir;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The routes, and the forms of a request. */
class ProtocolTest {
  private static final String TOKEN = "0123456789abcdef0123";
  private static final String ROW = "{\"Sex\": \"female\", \"Age\": 30}";

  @TempDir static Path dir;
  private static Workdir sh;
  private static Served server;
  private static List<JsonNode> expected;

  @BeforeAll
  static void start() {
    sh = new Workdir(dir);
    sh.run(
        "mlx train '%s' --target Survived --features Sex,Age --learner logistic -o m.mlx",
        Data.bundled("titanic.csv"));
    sh.write("two.csv", "Sex,Age", "female,30", "male,");
    expected = Served.added(sh.run("mlx predict -m m.mlx two.csv --problems --to jsonl"));
    server = new Served(sh, "-m m.mlx --max-rows 5");
  }

  @AfterAll
  static void stop() {
    server.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "[{'Sex': 'female', 'Age': 30}, {'Sex': 'male', 'Age': null}]",
        "[{' sex': 'female', 'AGE': '30', 'other': [1]}, {'Sex': 'male'}]",
        "{'dataframe_records': [{'Sex': 'female', 'Age': 30.0}, {'Sex': 'male', 'Age': NaN}]}",
        "{'dataframe_split': {'index': [0, 1], 'columns': ['Age', 'Sex'], 'data': [[3e1, 'female'], [NaN, 'male']]}}",
        "{'instances': [{'Sex': 'female', 'Age': 30}, {'Sex': 'male', 'Age': ''}]}",
        "{'inputs': {'Sex': ['female', 'male'], 'Age': [30, null]}, 'params': {'unknown': 1}}"
      })
  void takesEachFormOfJson(String body) {
    assertEquals(expected, server.json(body.replace('\'', '"')).predictions());
  }

  @Test
  void takesOneRowOrNone() {
    assertEquals(expected.subList(0, 1), server.json(ROW).predictions());
    assertEquals(expected.subList(0, 1), server.json("{\"inputs\": " + ROW + "}").predictions());
    assertEquals(List.of(), server.json("{\"dataframe_records\": []}").predictions());
    assertEquals(List.of(), server.csv("Sex,Age\n").predictions());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Sex,Age\nfemale,30\nmale,",
        "\ufeffAge;Sex\r\n30;female\r\n\r\nNA;male\r\n",
        ",Note,Sex,Age\n0,\"a,\n\"\"b\",female,30.0\n1,,male,\n"
      })
  void takesDelimitedText(String body) {
    assertEquals(
        expected,
        server.post("/invocations", body, "Content-Type", "text/csv; charset=UTF-8").predictions());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {'Sex': 'male',                                  | malformed JSON
          ``                                               | is empty
          {'Sex': 'male', 'Age': 1} {}                     | more follows
          {'Sex': 'male', 'Age': 1, 'Age': 2}              | Duplicate
          {'Sex': 'male', 'a.b': 1, 'a': {'b': 2}}         | occurs twice
          {'Sex': 'male', 'Age': 1e99999999999}            | malformed JSON
          {'Sex': 'male'}                                  | no column 'Age'
          7                                                | not a JSON object
          [{'Sex': 'male', 'Age': 1}, 7]                   | row 2 is not a JSON object
          {'instances': [], 'inputs': []}                  | instances and inputs
          {'instances': [['male', 1]]}                     | Name the columns
          {'inputs': {'Sex': ['male'], 'Age': []}}         | differ in length
          {'dataframe_split': {'columns': ['Sex', 'Age']}} | malformed
          {'dataframe_split': {'columns': ['Sex', 'Age'], 'data': [['male']]}} | row 1: 1 field, expected 2
          """)
  void refusesBadJsonWithTheCause(String body, String cause) {
    server.json(body.replace('\'', '"')).refused(400, cause);
  }

  @Test
  void refusesOtherMistakes() {
    server.csv("Sex,Age\nmale,1\nmale,1,2").refused(400, "line 3: 3 fields, expected 2");
    server.csv("Sex,Age\n\"male,1").refused(400, "line 2: a quote is never closed");
    server.csv("Sex,Years\nmale,1").refused(400, "no column 'Age'");
    server.csv("").refused(400, "is empty");
    server.csv("Sex,Age" + "\nmale,1".repeat(6)).refused(413, "more than 5 rows");
    server.json("[" + (ROW + ",").repeat(5) + ROW + "]").refused(413, "--max-rows");
    server
        .json("[".repeat(100_000))
        .refused(400, "nesting depth (65) exceeds the maximum allowed (64)");
    server.json("[" + "0,".repeat(2_100_000) + "0]").refused(400, "Token count");
    server.post("/invocations", ROW).refused(415, "application/json or text/csv");
    server
        .post("/invocations", ROW, "Content-Type", "text/csv;charset=latin1")
        .refused(415, "UTF-8");
    server
        .post("/invocations?explian=1", ROW, "Content-Type", "application/json")
        .refused(400, "'explian'");
    server
        .post("/invocations?interval=0.9", ROW, "Content-Type", "application/json")
        .refused(400, "is a class");
    server
        .post("/invocations?explain=x", ROW, "Content-Type", "application/json")
        .refused(400, "whole number");
    server.get("/invocations").refused(405, "takes POST");
    server.get("/predict").refused(404, "/invocations");
  }

  @Test
  void describesTheModelAndGivesAnExampleThatItScores() throws NoSuchAlgorithmException {
    String checksum =
        HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(sh.bytes("m.mlx")));
    JsonNode model = server.get("/model").json();
    assertEquals(checksum, model.get("sha256").asText());
    assertEquals(checksum, server.json(ROW).model());
    assertEquals(
        "[{\"name\":\"Sex\",\"type\":\"text\"},{\"name\":\"Age\",\"type\":\"number\"}]",
        model.get("inputs").toString());
    assertEquals(891, model.at("/card/rows").asInt());

    JsonNode api = server.get("/openapi.json").json();
    JsonNode example =
        api.at("/paths/~1invocations/post/requestBody/content/application~1json/example");
    JsonNode answer = server.json(example.toString()).predictions().get(0);
    assertEquals(api.at("/components/schemas/Prediction/example"), answer);
    assertEquals("", answer.get("problems").asText());
  }

  @Test
  void keepsARequestsTextAsText() {
    String level = "a\u001b[2J\n\"</script>";
    try (Served logged = new Served(sh, "-m m.mlx --log text.jsonl")) {
      Served.Response reply = logged.json(Json.write(Map.of("Sex", level, "Age", 1)));
      assertTrue(reply.predictions().get(0).get("problems").asText().contains("</script>"));
      assertFalse(reply.body().contains("\u001b"));
      assertFalse(logged.json("\u001b[2J").json().get("message").asText().contains("\u001b"));
      logged.get("/%22%7D%0Ainjected").refused(404, "no such route");
      assertFalse(logged.get("/metrics").body().contains("injected"));
    }
    assertEquals(1, sh.read("text.jsonl").lines().count());
    assertEquals(List.of(level), sh.column("text.jsonl", "Sex"));
  }

  @Test
  void aTokenGuardsAllButHealthAndIsNeverShown() {
    sh.write("token", TOKEN);
    try (Served guarded = new Served(sh, "-m m.mlx --token-file token --log guarded.jsonl -v")) {
      assertEquals(200, guarded.get("/ping").status());
      for (String path :
          List.of("/model", "/metrics", "/openapi.json", "/invocations", "/ping/../model")) {
        guarded.get(path).refused(401, "Authorization: Bearer");
      }
      for (String wrong :
          List.of(
              TOKEN,
              "Bearer",
              "Bearer " + TOKEN + "x",
              "Bearer " + TOKEN.substring(1),
              "Basic " + TOKEN)) {
        guarded.get("/model", "Authorization", wrong).refused(401, "missing or wrong");
      }
      Served.Response reply =
          guarded.post(
              "/invocations",
              ROW,
              "Content-Type",
              "application/json",
              "Authorization",
              "bearer " + TOKEN);
      assertEquals(expected.subList(0, 1), reply.predictions());
      Served.await(() -> !sh.read("guarded.jsonl").isEmpty());
      assertFalse((guarded.said() + sh.read("guarded.jsonl")).contains(TOKEN));
    }
  }

  @Test
  void refusesToStartWithWhatItCannotServe() {
    sh.write("short", "secret");
    sh.run(
        "mlx recode '%s' --set 'who = initcap(Sex)' | mlx train --target Survived --features who --learner logistic -o rare.mlx",
        Data.bundled("titanic.csv"));
    sh.fails(
        3, "mlx serve -m rare.mlx --port 0", "not portable", "who", "initcap", "Train it again");
    sh.fails(3, "mlx predict -m rare.mlx two.csv --stream", "not portable", "initcap");
    // With no model to load, a broken guard would still not listen.
    sh.fails(2, "mlx serve -m absent.mlx --host 0.0.0.0", "--token-file", "--no-auth");
    sh.fails(1, "mlx serve -m absent.mlx --port 0", "absent.mlx: cannot read");
    sh.fails(3, "mlx serve -m m.mlx --port 0 --token-file short", "16 to").doesNotSay("secret");
    sh.fails(1, "mlx serve -m m.mlx --port " + server.port(), "cannot listen", "--port");
    sh.fails(1, "mlx serve -m m.mlx --port 0 --log no/log.jsonl", "no/log.jsonl: cannot write");
    sh.fails(2, "mlx serve -m m.mlx --port 0 --log m.mlx", "is a model");
    sh.fails(2, "mlx serve -m m.mlx --port 0 --max-rows 0", "out of range");
  }

  @Test
  void givesReasonsAndIntervalsAsPredictDoes() {
    sh.write("a.csv", Synthetic.lines(200, 1));
    sh.write("b.csv", Synthetic.lines(200, 2));
    sh.run("mlx train a.csv --target amount --features x,colour --learner linear -o amount.mlx");
    sh.run("mlx calibrate -m amount.mlx b.csv -o amount.mlx");
    assertSameExtras("amount.mlx", "interval", "0.9", "prediction_low");
    assertSameExtras("amount.mlx", "explain", "2", "reason_2_effect");
  }

  private static void assertSameExtras(String model, String name, String value, String column) {
    String predict = "mlx predict -m %s b.csv --%s %s --to jsonl ".formatted(model, name, value);
    List<JsonNode> wanted = Served.added(sh.run(predict + "--problems"));
    assertTrue(wanted.get(0).hasNonNull(column));
    assertEquals(wanted, Served.added(sh.run(predict + "--stream")));
    try (Served other = new Served(sh, "-m " + model)) {
      String path = "/invocations?" + name + "=" + value;
      String records = sh.run("mlx ingest b.csv --to json").out();
      assertEquals(
          wanted, other.post(path, sh.read("b.csv"), "Content-Type", "text/csv").predictions());
      assertEquals(
          wanted,
          other
              .json("{\"inputs\": %s, \"params\": {\"%s\": %s}}".formatted(records, name, value))
              .predictions());
    }
  }
}

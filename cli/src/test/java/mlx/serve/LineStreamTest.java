package mlx.serve;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.runtime.common.Json;
import mlx.table.Limits;
import mlx.testing.Result;
import mlx.testing.Workdir;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LineStreamTest {
  @TempDir static Path dir;
  private static Workdir sh;

  /** Every x above 5 is a Yes. */
  @BeforeAll
  static void train() {
    sh = new Workdir(dir);
    sh.write(
        "t.csv",
        Stream.concat(
                Stream.of("x,kind,y"),
                IntStream.range(0, 120)
                    .mapToObj(i -> i % 12 + ",k" + i % 5 + (i % 12 > 5 ? ",Yes" : ",No")))
            .toArray(String[]::new));
    sh.run("mlx train t.csv --target y --learner logistic -o m.mlx");
  }

  @Test
  void writesWhatPredictWrites() {
    sh.write(
        "new.csv", "name,prediction,x,kind", "\"Lee, \"\"A\"\"\",a,1,k1", "Ngũgĩ,b,9,k9", ",c,,k2");
    for (String options :
        List.of(
            "--to csv",
            "--to tsv --keep 'n*,x'",
            "--to csv --threshold 1",
            "--to csv --output 'Label=prediction,prob_*,prediction_input,Who=name'",
            "--to jsonl --output 'Label=prediction,name'")) {
      assertEquals(
          sh.run("mlx predict -m m.mlx new.csv --problems " + options).out(),
          sh.run("mlx predict -m m.mlx new.csv --stream " + options).out());
    }
    sh.write("new.jsonl", "{\"id\":{\"a\":\"😀\"},\"x\":1,\"kind\":\"k1\"}");
    assertEquals(
        sh.run("mlx predict -m m.mlx new.jsonl --problems --to jsonl").out(),
        sh.run("mlx ingest new.jsonl --to jsonl | mlx predict -m m.mlx --stream").out());
  }

  @Test
  void readsQuotesAsInAFile() {
    sh.write("escaped.tsv", "say\tx\tkind", "\"plain\"\t1\tk1", "\"a \\\"b\\\" c\"\t9\t\"k2\"");
    sh.write("escaped.csv", "say,x,kind", "\"a, \\\"b\\\"\",9,k2");
    sh.write("bare.tsv", "say\tx\tkind", "\"So\" it goes\t9\tk2");
    for (String file : List.of("escaped.tsv", "escaped.csv", "bare.tsv")) {
      assertEquals(
          sh.run("mlx predict -m m.mlx %s --problems --to csv", file).out(),
          sh.run("mlx predict -m m.mlx %s --stream --to csv", file).out());
    }
    sh.write("long.tsv", "x\tkind", "9\t\"k1", "and more\"");
    sh.run("mlx predict -m m.mlx long.tsv --stream").says("could not score 2 lines");
  }

  @Test
  void strictStopsAtTheFirstFaultAfterAnsweringTheLinesBefore() {
    String command = "mlx predict -m m.mlx s.csv --stream --strict --output prediction";
    sh.write("s.csv", "x,kind", "9,k1", "0,", "9,k9", "0,k1");
    assertEquals("prediction\nYes\nNo\n", sh.fails(3, command, "s.csv, row 3: kind: 'k9'").out());
    sh.write("s.csv", "x,kind", "9,k1", "9");
    assertEquals("prediction\nYes\n", sh.fails(3, command, "s.csv, line 3: 1 field").out());
  }

  @Test
  void answersEachBadLineOfCsvInItsPlace() {
    String text = "x,kind\r\n9,k1\r\n9\n\n9,\"k1\n9,k\u00e9\nTBC,k1\n0,k1";
    sh.write("bad.csv", text.getBytes(StandardCharsets.ISO_8859_1));
    Result result = sh.run("mlx predict -m m.mlx bad.csv --stream").says("could not score 4 lines");
    assertEquals(8, result.lines().size());
    sh.write("out.csv", result.bytes());
    assertEquals(
        Arrays.asList(
            null,
            "line 3: 1 field, expected 2",
            "line 4: 1 field, expected 2",
            "line 5: a quote is never closed",
            "line 6: not UTF-8",
            "x: cannot read 'TBC' as integer",
            null),
        sh.column("out.csv", "problems"));
    assertTrue(result.lines().get(1).startsWith("9,k1,Yes,"));
    assertTrue(result.lines().get(2).startsWith(",,,,,"));
    assertTrue(result.lines().get(7).startsWith("0,k1,No,"));
  }

  @Test
  void answersEachBadLineOfJsonInItsPlace() {
    sh.write(
        "bad.jsonl",
        "{\"x\": 9,",
        "",
        "[1]",
        "{\"id\": 7, \"x\": 9}",
        "{\"x\": \"" + "9".repeat(Limits.RECORD_BYTES) + "\"}",
        "{\"x\": 9, \"kind\": \"k1\"}");
    List<JsonNode> answers =
        sh.run("mlx predict -m m.mlx bad.jsonl --stream").lines().stream()
            .map(line -> Json.parse(line, line))
            .toList();
    List<String> causes =
        List.of("malformed JSON", "empty", "not a JSON object", "no column 'kind'", "32 MiB");
    assertEquals(6, answers.size());
    for (int i = 0; i < causes.size(); i++) {
      String problems = answers.get(i).get("problems").asText();
      assertTrue(
          problems.startsWith("line " + (i + 1)) && problems.contains(causes.get(i)), problems);
      assertTrue(answers.get(i).get("prediction").isNull());
    }
    assertEquals(7, answers.get(3).get("id").asInt());
    assertTrue(answers.get(5).get("prediction").booleanValue());
  }

  @Test
  void refusesAHeaderOrOptionsThatNoLineCouldMeet() {
    sh.write("other.csv", "x,colour", "1,red");
    assertEquals(
        "", sh.fails(3, "mlx predict -m m.mlx other.csv --stream", "no column 'kind'").out());
    sh.write("mac.csv", "x,kind\r1,k1\r2,k2");
    sh.fails(3, "mlx predict -m m.mlx mac.csv --stream", "carriage return");
    sh.fails(3, "mlx ingest t.csv | mlx predict -m m.mlx --stream", "standard input", "plain text");
    sh.fails(1, "mlx predict -m m.mlx absent.csv --stream", "absent.csv: cannot read");
    for (String option :
        List.of("-o out.csv", "--to parquet", "--parts", "--escape-formulas", "t.csv")) {
      sh.fails(2, "mlx predict -m m.mlx t.csv --stream " + option, "--stream reads one input");
    }
  }
}

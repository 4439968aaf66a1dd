package mlx.serve;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertIterableEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.testing.Orders;
import mlx.testing.Served;
import mlx.testing.Workdir;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A server and a stream answer as {@code predict} does. Each learner's contract has the same. */
class SameAnswersTest {
  @TempDir Path dir;

  static Stream<String> steps() {
    return Orders.STEPS.keySet().stream();
  }

  @ParameterizedTest
  @MethodSource("steps")
  void afterEveryStep(String step) {
    Workdir sh = new Workdir(dir);
    Orders orders = new Orders(steps().toList().indexOf(step));
    orders.write(sh, "t.csv", orders.rows(1, 150));
    orders.write(sh, "new.csv", orders.rows(1001, 30));
    sh.run(
        "mlx ingest t.csv | mlx %s | mlx train --target y --exclude id,cost --learner logistic -o m.mlx",
        Orders.STEPS.get(step));
    Served.assertAnswersAsPredict(sh, "m.mlx", "new.csv");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void forDirtyCellsInEitherDialect(int seed) {
    Workdir sh = new Workdir(dir);
    Orders orders = new Orders(seed);
    orders.write(sh, "t.csv", orders.rows(1, 150));
    sh.run("mlx train t.csv --target cost --exclude id,y --learner linear -o m.mlx");
    List<String> junk =
        List.of(
            "TBC",
            "",
            "NA",
            " Rome ",
            "ROME",
            "1.234,5",
            "1.500",
            "1,5",
            "31/02/2020",
            "43855",
            "true",
            "-Inf",
            "007");
    Random random = new Random(seed);
    List<List<String>> dirty = new ArrayList<>();
    for (List<String> row : orders.rows(1001, 200)) {
      List<String> cells = new ArrayList<>(row);
      cells.set(1 + random.nextInt(8), '"' + junk.get(random.nextInt(junk.size())) + '"');
      dirty.add(cells);
    }
    orders.write(sh, "new.csv", dirty);
    List<JsonNode> expected =
        Served.added(sh.run("mlx predict -m m.mlx new.csv --problems --to jsonl"));
    try (Served server = new Served(sh, "-m m.mlx")) {
      assertIterableEquals(expected, server.csv(sh.read("new.csv")).predictions());
    }
  }

  @Test
  void whereTheDecimalMarkIsNotTrainings() {
    Workdir sh = new Workdir(dir);
    sh.write("t.csv", "x;y", "0,5;1,0", "1,5;3,0", "2,5;5,0", "3,5;7,0", "4,25;8,5");
    sh.run("mlx train t.csv --target y --learner linear --penalty 0 -o m.mlx");
    try (Served server = new Served(sh, "-m m.mlx")) {
      List<Served.Response> threes =
          List.of(
              server.json("{\"x\": 1.500}"),
              server.json("{\"x\": \"1.500\"}"),
              server.json("{\"x\": \"1,5\"}"),
              server.csv("id,x\n1,1.500"),
              server.csv("id;x\n1;1,500"));
      for (Served.Response reply : threes) {
        assertEquals(3, reply.predictions().get(0).get("prediction").asDouble(), 1e-6);
      }
    }
  }

  @Test
  void underTheHeaderThatNamesReplacedOrWithNone() {
    Workdir sh = new Workdir(dir);
    sh.write("t.csv", "Größe,Kind,Out", "1,a,2", "2,b,5", "3,a,6", "4,b,9", "5,a,10.5");
    sh.run("mlx ingest t.csv --names size,kind,y | mlx train --target y --learner linear -o m.mlx");
    sh.write("own.csv", "Größe,Kind", "2,a", "7,b");
    Served.assertAnswersAsPredict(sh, "m.mlx", "own.csv");
    try (Served server = new Served(sh, "-m m.mlx")) {
      List<JsonNode> named = server.csv(sh.read("own.csv")).predictions();
      assertEquals(named, server.csv("2,a\n7,b").predictions());
      assertEquals(named, server.json("{\"instances\": [[2,\"a\"],[7,\"b\"]]}").predictions());
    }
  }

  @Test
  void forNestedObjects() {
    Workdir sh = new Workdir(dir);
    String row = "{\"inputs\": {\"a\": %d}, \"y\": %s}";
    sh.write(
        "t.jsonl",
        IntStream.range(0, 9)
            .mapToObj(a -> row.formatted(a % 5, a % 5 * 1.5))
            .toArray(String[]::new));
    sh.run("mlx train t.jsonl --target y --learner linear --penalty 0 -o m.mlx");
    try (Served server = new Served(sh, "-m m.mlx")) {
      JsonNode answer = server.json("[" + row.formatted(4, null) + "]").predictions().get(0);
      assertEquals(6, answer.get("prediction").asDouble(), 1e-6);
    }
  }
}

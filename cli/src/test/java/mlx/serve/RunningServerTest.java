package mlx.serve;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import mlx.runtime.column.Batch;
import mlx.score.ModelFiles;
import mlx.testing.Orders;
import mlx.testing.Served;
import mlx.testing.Synthetic;
import mlx.testing.Workdir;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A server among slow clients, changing models and failing disks. */
class RunningServerTest {
  private static final String ROW = "{\"x\": 1, \"colour\": \"red\"}";
  private static final String POST =
      "POST /invocations HTTP/1.1\r\nContent-Type: application/json\r\n";

  @TempDir static Path dir;
  private static Workdir sh;

  @BeforeAll
  static void train() {
    sh = new Workdir(dir);
    sh.write("a.csv", Synthetic.lines(400, 1));
    sh.write("b.csv", Synthetic.lines(400, 2));
    sh.write("test.csv", Synthetic.lines(60, 3));
    for (String name : List.of("a", "b")) {
      sh.run(
          "mlx train %1$s.csv --target amount --features x,colour --learner linear -o %1$s.mlx",
          name);
    }
  }

  private static String request(String body) {
    return POST + "Content-Length: " + body.length() + "\r\n\r\n" + body;
  }

  /** Asserts that the server sends these in turn, and then closes. */
  private static void assertEnds(Socket socket, String... fragments) throws IOException {
    try (socket) {
      String all = new String(socket.getInputStream().readAllBytes(), UTF_8);
      int at = 0;
      for (String fragment : fragments) {
        at = all.indexOf(fragment, at) + 1;
        assertTrue(at > 0, () -> "expected '" + fragment + "' in " + all);
      }
    }
  }

  @Test
  void refusesSlowSendersAndAnswersOthersMeanwhile() throws IOException {
    try (Served server = new Served(sh, "-m a.mlx --timeout 1")) {
      Socket silent = server.connect("");
      Socket inHeaders = server.connect(request(ROW));
      Socket inBody = server.connect(POST + "Content-Length: 9999\r\n\r\n");
      assertEquals('H', inHeaders.getInputStream().read());
      inHeaders.getOutputStream().write(POST.getBytes(UTF_8));
      // A byte now and then does not buy more time.
      while (inBody.getInputStream().available() == 0) {
        inBody.getOutputStream().write(' ');
        assertEquals(1, server.json(ROW).predictions().size());
        LockSupport.parkNanos(20_000_000);
      }
      assertEnds(inBody, "408", "did not arrive in time");
      assertEnds(inHeaders, "200", "408");
      assertEnds(silent);
    }
  }

  @Test
  void refusesWhatIsTooLargeOrNotHttp() throws IOException {
    try (Served server = new Served(sh, "-m a.mlx --max-body 1")) {
      assertEnds(server.connect(POST + "Content-Length: 1048577\r\n\r\n"), "413", "1 MiB");
      assertEnds(
          server.connect(
              POST + "Transfer-Encoding: chunked\r\n\r\n100001\r\n" + " ".repeat(0x100001)),
          "413");
      assertEnds(server.connect(POST + "X: " + "x".repeat(9000) + "\r\n\r\n"), "400", "too long");
      assertEnds(server.connect("hello\r\n\r\n"), "400", "not valid HTTP");
      server.json(" ".repeat(3 << 20)).refused(413, "--max-body");
      assertEquals(1, server.json(ROW + " ".repeat((1 << 20) - ROW.length())).predictions().size());
    }
  }

  @Test
  @Tag("slow")
  void refusesTooManyFieldsAndRowsThatTakeTooLong() {
    sh.run(
        "mlx train a.csv --target amount --features x,z,colour --learner forest --trees 300 --min-leaf 1 -o deep.mlx");
    try (Served server = new Served(sh, "-m deep.mlx --timeout 2 --max-rows 300000")) {
      server
          .csv("x,z,colour" + ",".repeat(999) + ("\n1,1,red" + ",".repeat(999)).repeat(2000))
          .refused(400, "2,000,000 fields");
      server
          .post(
              "/invocations?explain=1",
              "x,z,colour" + "\n1,1,red".repeat(200_000),
              "Content-Type",
              "text/csv")
          .refused(504, "--timeout");
    }
  }

  @Test
  void refusesAConnectionTooManyUntilOneCloses() throws IOException {
    try (Served server = new Served(sh, "-m a.mlx --max-connections 2")) {
      assertEquals(1, server.metric("mlx_connections"));
      try (Socket second = server.connect(request(ROW))) {
        assertEquals('H', second.getInputStream().read());
        assertEnds(server.connect(request(ROW)), "503", "2 connections");
        assertEquals(1, server.json(ROW).predictions().size());
      }
      Served.await(() -> server.metric("mlx_connections") == 1);
      assertEnds(server.connect("GET /ping HTTP/1.0\r\n\r\n"), "200");
    }
  }

  @Test
  void answersPipelinedRequestsInOrder() throws IOException {
    try (Served server = new Served(sh, "-m a.mlx")) {
      String heavy = request("[" + (ROW + ",").repeat(3000) + "{\"x\": \"first\"}]");
      String light = request("{\"x\": \"second\", \"colour\": null}");
      String last = "GET /nowhere HTTP/1.1\r\nConnection: close\r\n\r\n";
      assertEnds(server.connect(heavy + light + heavy + last), "first", "second", "first", "404");
    }
  }

  @Test
  void finishesARequestThatIsUnderWayWhenItIsStopped() throws IOException {
    try (Served server = new Served(sh, "-m a.mlx")) {
      Socket slow =
          server.connect(
              POST + "Expect: 100-continue\r\nContent-Length: " + ROW.length() + "\r\n\r\n");
      Socket idle = server.connect(request(ROW));
      assertEquals('H', slow.getInputStream().read());
      assertEquals('H', idle.getInputStream().read());
      server.signal();
      assertEnds(idle, "200");
      assertThrows(IOException.class, () -> server.connect(""));
      slow.getOutputStream().write(ROW.getBytes(UTF_8));
      assertEnds(slow, "100 Continue", "200 OK", "connection: close", "prediction");
    }
  }

  @Test
  @Tag("slow")
  void aHundredPromotionsLoseNoRequestAndMixNoAnswer() throws IOException {
    // More rows than a batch, so that a change of model could fall inside a request.
    String body = "x,colour" + "\n1,red".repeat(Batch.ROWS + 1);
    sh.write("one.csv", "x,colour", "1,red");
    Map<String, JsonNode> answers = new LinkedHashMap<>();
    for (String model : List.of("a.mlx", "b.mlx")) {
      answers.put(
          ModelFiles.sha256(sh.path(model)),
          Served.added(sh.run("mlx predict -m %s one.csv --problems --to jsonl", model)).get(0));
    }
    assertEquals(2, Set.copyOf(answers.values()).size());
    List<String> checksums = List.copyOf(answers.keySet());
    sh.write("live.mlx", sh.bytes("a.mlx"));
    try (Served server = new Served(sh, "-m live.mlx")) {
      CompletableFuture<Void> promotions =
          CompletableFuture.runAsync(
              () -> {
                for (int i = 1; i <= 100; i++) {
                  sh.run(
                      "mlx promote %s.mlx --into live.mlx test.csv --tolerance 100",
                      i % 2 == 0 ? "a" : "b");
                  String promoted = checksums.get(i % 2);
                  Served.await(() -> server.get("/model").model().equals(promoted));
                }
              },
              work -> new Thread(work).start());
      for (int sent = 0; sent < 100_000 && !promotions.isDone(); sent++) {
        LockSupport.parkNanos(2_000_000);
        Served.Response reply = sent % 200 == 0 ? server.csv(body) : server.json(ROW);
        assertEquals(Set.of(answers.get(reply.model())), Set.copyOf(reply.predictions()));
      }
      promotions.join();
      assertEquals(100, server.metric("mlx_model_reloads_total"));
      assertEquals(0, server.metric("mlx_model_reload_failures_total"));
    }
  }

  @Test
  void keepsTheOldModelWhileTheFileIsDamagedOrGone() throws IOException {
    sh.write("hurt.mlx", sh.bytes("a.mlx"));
    try (Served server = new Served(sh, "-m hurt.mlx")) {
      Served.Response before = server.json(ROW);
      sh.write("hurt.mlx", Arrays.copyOf(sh.bytes("b.mlx"), 500));
      Served.await(
          () ->
              server
                  .said()
                  .contains("hurt.mlx: not a model file, or a truncated one\n  Still serving"));
      Files.delete(sh.path("hurt.mlx"));
      Served.await(() -> server.said().contains("no such file"));
      assertEquals(before.body(), server.json(ROW).body());
      assertEquals(1, server.metric("mlx_model_stale"));
      assertTrue(server.metric("mlx_model_reload_failures_total") >= 2);

      sh.write("hurt.mlx", sh.bytes("b.mlx"));
      Served.await(() -> !server.json(ROW).model().equals(before.model()));
      assertEquals(0, server.metric("mlx_model_stale"));
    }
  }

  @Test
  void driftFindsInTheLogWhatItFindsInTheRowsThemselves() {
    Orders orders = new Orders(1);
    orders.write(sh, "orders.csv", orders.rows(1, 300));
    orders.write(sh, "later.csv", orders.rows(1001, 300));
    sh.run("mlx train orders.csv --target y --exclude id,cost --learner logistic -o orders.mlx");
    try (Served server = new Served(sh, "-m orders.mlx --log orders.jsonl")) {
      assertEquals(300, server.csv(sh.read("later.csv")).predictions().size());
    }
    assertEquals(
        sh.run("mlx drift -m orders.mlx later.csv --to csv").out(),
        sh.run("mlx drift -m orders.mlx orders.jsonl --to csv").doesNotSay("warning").out());
  }

  @Test
  void theLogSurvivesRotationAndAFullDisk() throws IOException {
    Path log = sh.path("log.jsonl");
    try (Served server = new Served(sh, "-m a.mlx --log log.jsonl")) {
      server.json("{\"x\": 1, \"colour\": \"red\"}");
      Served.await(() -> sh.read("log.jsonl").endsWith("\n"));
      Files.move(log, sh.path("old.jsonl"));
      Files.createSymbolicLink(log, Path.of("/dev/full"));
      assertEquals(1, server.json("{\"x\": 2, \"colour\": \"red\"}").predictions().size());
      Served.await(() -> server.said().contains("log.jsonl: cannot write: No space left"));
      assertEquals(1, server.metric("mlx_log_dropped_rows_total"));
      Files.delete(log);
      server.json("{\"x\": 3, \"colour\": \"red\"}");
    }
    assertArrayEquals(new double[] {1}, sh.numbers("old.jsonl", "x"));
    assertArrayEquals(new double[] {3}, sh.numbers("log.jsonl", "x"));
  }
}

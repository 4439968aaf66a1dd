package mlx.table;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.StringJoiner;
import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import mlx.testing.Data;
import mlx.testing.DuckDb;
import mlx.testing.Result;
import mlx.testing.Workdir;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Seeded properties: a table survives being written and read, and bad input gives a clear error.
 */
@Tag("slow")
class RoundTripTest {
  private static final List<String> AWKWARD =
      List.of(
          ("~ ~NA~null~?~-~1~007~1.5~1e5~true~No~2024-01-25~1/2/2024~a~b c~ x ~\"~\\~\\\"~,~;~|"
                  + "~\t~\n~\r\n~é~名~😀~=1+1~#~{~_x0041_")
              .split("~"));
  private static final List<String> TYPES =
      List.of("BIGINT", "DOUBLE", "BOOLEAN", "DATE", "TIMESTAMPTZ", "TEXT", "TEXT", "TEXT");
  private static final String INGEST = "mlx ingest in -o out.parquet ";

  private Workdir sh;

  @BeforeEach
  void start(@TempDir Path dir) {
    sh = new Workdir(dir);
  }

  private static Object cell(Random random, int type) {
    return switch (type) {
      case 0 -> random.nextLong() >> random.nextInt(64);
      case 1 ->
          random.nextBoolean()
              ? random.nextInt(5000) / 1000.0
              : random.nextGaussian() * Math.pow(10, random.nextInt(60) - 30);
      case 2 -> random.nextBoolean();
      case 3 -> LocalDate.ofEpochDay(random.nextInt(200_000) - 100_000);
      case 4 -> Instant.EPOCH.plus(random.nextLong() >> 12, ChronoUnit.MICROS);
      default ->
          random
              .ints(1 + random.nextInt(2), 0, AWKWARD.size())
              .mapToObj(AWKWARD::get)
              .collect(Collectors.joining());
    };
  }

  /** A sheet holds 15 digits and milliseconds, and has no quotes to say that NA is text. */
  private static Object fitForASheet(Object cell) {
    if (cell instanceof Instant time) {
      return time.truncatedTo(ChronoUnit.MILLIS);
    } else if (cell instanceof Long whole) {
      return whole % 1_000_000_000_000_000L;
    }
    return cell instanceof String ? "x" + cell + "x" : cell;
  }

  /** A query for a random table, whose first row has no missing value. */
  private static String table(Random random, int rows, UnaryOperator<Object> fit) {
    int[] types = random.ints(1 + random.nextInt(5), 0, TYPES.size()).toArray();
    StringJoiner values = new StringJoiner(", ");
    for (int row = 0; row < rows; row++) {
      StringJoiner cells = new StringJoiner(", ", "(", ")").add(row + "::BIGINT");
      for (int type : types) {
        boolean missing = row > 0 && random.nextInt(5) == 0;
        cells.add(
            (missing ? "NULL" : DuckDb.quote(fit.apply(cell(random, type))))
                + "::"
                + TYPES.get(type));
      }
      values.add(cells.toString());
    }
    StringJoiner names = new StringJoiner(", ").add("id");
    for (int i = 1; i <= types.length; i++) {
      String name = "n" + i + (random.nextInt(4) == 0 ? fit.apply(cell(random, 5)) : "");
      names.add('"' + name.replace("\"", "\"\"") + '"');
    }
    return "FROM (VALUES " + values + ") t(" + names + ")";
  }

  private List<String> types(String file) {
    return DuckDb.query(
        "SELECT column_type FROM (DESCRIBE FROM %s) WHERE column_name != '_row'"
            .formatted(DuckDb.quote(sh.path(file))));
  }

  @ParameterizedTest
  @ValueSource(strings = {"t.csv", "t.tsv", "t.parquet", "t.jsonl", "t.json", "t.xlsx"})
  void anyTableSurvives(String file) {
    for (int seed = 0; seed < (file.endsWith("sv") ? 120 : 15); seed++) {
      Random random = new Random(seed * 7919L);
      String table =
          table(
              random,
              1 + random.nextInt(seed % 10 == 0 ? 700 : 6),
              file.endsWith("xlsx") ? RoundTripTest::fitForASheet : UnaryOperator.identity());
      DuckDb.query("COPY (" + table + ") TO " + DuckDb.quote(sh.path("in.parquet")));

      sh.run("mlx ingest in.parquet -o " + file);
      sh.run("mlx ingest " + file + " -o out.parquet");

      assertEquals(sh.rows("in.parquet"), sh.rows("out.parquet"), table);
      assertEquals(types("in.parquet"), types("out.parquet"), table);
    }
  }

  @Test
  void aMalformedRecordIsNamedByItsLineOrSetAside() {
    Random random = new Random(17);
    for (int i = 0; i < 40; i++) {
      List<String> texts = Stream.generate(() -> "x" + cell(random, 5)).limit(30).toList();
      List<String> records = new ArrayList<>(List.of("id,text,n"));
      texts.forEach(
          text -> records.add(records.size() + ",\"" + text.replace("\"", "\"\"") + "\",0"));
      int at = 1 + random.nextInt(records.size());
      long line = String.join("\n", records.subList(0, at)).lines().count() + 1;
      String malformed = random.nextBoolean() ? "0,short" : "0,long,0,0";
      records.add(at, malformed);
      sh.write("in", records.toArray(String[]::new));

      sh.fails(3, INGEST, "line " + line + ":", "fields, expected 3");
      sh.run(INGEST + "--bad-rows bad");

      assertEquals(texts, sh.column("out.parquet", "text"));
      assertEquals(malformed + "\n", sh.read("bad"));
    }
  }

  /** No one can say what table noise is, but its words must be there, and in their order. */
  @Test
  void noiseIsRefusedOrReadWithoutInventingText() throws IOException {
    List<String> pieces = new ArrayList<>(AWKWARD);
    pieces.addAll(List.of(",~,~\n~\n~\r~[~]~}~\":~{\"~\0~_row~Total~\ufeff".split("~")));
    Random random = new Random(11);
    int words = 0;
    for (int i = 0; i < 300; i++) {
      StringBuilder text = new StringBuilder();
      for (int piece = random.nextInt(30); piece > 0; piece--) {
        text.append(
            random.nextInt(4) == 0 ? "w" + piece + "w" : pieces.get(random.nextInt(pieces.size())));
      }
      sh.write("in", text.toString().getBytes(i % 5 == 0 ? ISO_8859_1 : UTF_8));
      if (isRead(i % 3 == 0 ? "--bad-rows bad" : "")) {
        List<String> found =
            words(sh.rows("out.parquet").stream().flatMap(JsonNode::valueStream).toList());
        assertEquals(words(text).stream().filter(found::contains).toList(), found, text::toString);
        words += found.size();
      }
    }
    assertTrue(words > 100, "only " + words + " words were read");
  }

  private static List<String> words(Object text) {
    return Pattern.compile("w\\d+w")
        .matcher(text.toString())
        .results()
        .map(MatchResult::group)
        .toList();
  }

  /** A workbook has checksums. Parquet need not, but a byte belongs to one column at most. */
  @ParameterizedTest
  @CsvSource({"arrow.parquet, 1", "report.xlsx, 0"})
  void aDamagedFileIsRefusedOrKeepsItsValues(String name, int harmed) throws IOException {
    byte[] whole = Files.readAllBytes(Data.bundled("foreign/" + name));
    sh.write("in", whole);
    sh.run(INGEST);
    List<JsonNode> intact = sh.rows("out.parquet");
    Random random = new Random(13);
    int refused = 0;
    for (int i = 0; i < 25; i++) {
      byte[] damaged = whole.clone();
      damaged[random.nextInt(damaged.length)] = (byte) random.nextInt();
      sh.write("in", damaged);
      if (isRead("")) {
        List<JsonNode> rows = sh.rows("out.parquet");
        assertEquals(intact.size(), rows.size());
        List<String> changed =
            intact
                .get(0)
                .propertyStream()
                .map(Map.Entry::getKey)
                .filter(column -> !cells(intact, column).equals(cells(rows, column)))
                .toList();
        assertTrue(changed.size() <= harmed, "damage " + i + " changed " + changed);
      } else {
        refused++;
      }
    }
    assertTrue(refused > 0 && refused < 25, refused + " were refused");
  }

  private static List<JsonNode> cells(List<JsonNode> rows, String column) {
    return rows.stream().map(row -> row.path(column)).toList();
  }

  /** Whether the file was ingested. A refusal must name it, give a remedy and write nothing. */
  private boolean isRead(String options) throws IOException {
    Files.deleteIfExists(sh.path("out.parquet"));
    Result result = sh.attempt(INGEST + options);
    if (result.status() != 0) {
      result.exited(3).doesNotSay("internal error");
      assertTrue(result.err().matches("(?s).*mlx ingest: .*\\bin\\b.*\n  \\S.*"), result::toString);
      assertFalse(Files.exists(sh.path("out.parquet")));
    }
    return result.status() == 0;
  }
}

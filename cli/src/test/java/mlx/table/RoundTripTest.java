package mlx.table;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import mlx.core.Grid;
import mlx.table.connect.TableReader;
import mlx.table.read.ReadOptions;
import mlx.table.write.TableWriter;
import mlx.testing.Data;
import mlx.testing.Result;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Seeded properties: a table survives being written and read, and bad input gives a clear error.
 */
class RoundTripTest {
  private static final List<String> AWKWARD =
      List.of(
          "",
          " ",
          "NA",
          "null",
          "?",
          "-",
          "1",
          "007",
          "1.5",
          "1e5",
          "true",
          "No",
          "2024-01-25",
          "1/2/2024",
          "a",
          "b c",
          " x ",
          "\"",
          "\\",
          "\\\"",
          ",",
          ";",
          "|",
          "\t",
          "\n",
          "\r\n",
          "é",
          "名",
          "😀",
          "=1+1",
          "#",
          "{",
          "_x0041_");

  private Reads reads;

  @BeforeEach
  void start(@TempDir Path dir) {
    reads = new Reads(dir);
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

  private static Grid table(Random random, int rows) {
    int[] types = random.ints(1 + random.nextInt(5), 0, 8).toArray();
    Grid.Builder grid =
        Grid.of(
            IntStream.rangeClosed(0, types.length)
                .mapToObj(
                    i -> i == 0 ? "id" : "n" + i + (random.nextInt(4) == 0 ? cell(random, 5) : ""))
                .toList());
    for (long row = 0; row < rows; row++) {
      Object[] cells = new Object[types.length + 1];
      cells[0] = row;
      for (int i = 0; i < types.length; i++) {
        cells[i + 1] = row > 0 && random.nextInt(5) == 0 ? null : cell(random, types[i]);
      }
      grid.row(cells);
    }
    return grid.build();
  }

  @ParameterizedTest
  @ValueSource(strings = {"t.csv", "t.tsv", "t.parquet"})
  void anyTableSurvives(String file) {
    reads.withEngine(
        engine -> {
          for (int seed = 0; seed < (file.endsWith("parquet") ? 15 : 120); seed++) {
            Random random = new Random(seed * 7919L);
            Grid grid = table(random, 1 + random.nextInt(seed % 10 == 0 ? 700 : 6));
            TableWriter.write(
                engine, Grids.toTable(engine, grid), TableWriter.Destination.file(file));
            assertEquals(
                grid,
                Grids.head(TableReader.read(engine, List.of(file), ReadOptions.DETECT), 1000),
                () -> reads.sh.read(file));
          }
        });
  }

  @Test
  void noiseGivesATableOrAClearError() {
    List<String> pieces = new ArrayList<>(AWKWARD);
    pieces.addAll(
        List.of(
            ",", ",", "\n", "\n", "\r", "[", "]", "}", "\":", "{\"", "\0", "_row", "Total",
            "\ufeff"));
    Random random = new Random(11);
    for (int i = 0; i < 300; i++) {
      String text =
          random
              .ints(random.nextInt(30), 0, pieces.size())
              .mapToObj(pieces::get)
              .collect(Collectors.joining());
      reads.sh.write("in", text.getBytes(i % 5 == 0 ? ISO_8859_1 : UTF_8));
      assertClear(i % 3 == 0 ? "--bad-rows bad" : "", text);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"arrow.parquet", "report.xlsx"})
  void damagedFilesGiveATableOrAClearError(String name) throws IOException {
    byte[] whole = Files.readAllBytes(Data.bundled("foreign/" + name));
    Random random = new Random(13);
    for (int i = 0; i < 25; i++) {
      byte[] damaged = whole.clone();
      damaged[random.nextInt(damaged.length)] = (byte) random.nextInt();
      reads.sh.write("in", damaged);
      assertClear("", name + " " + i);
    }
  }

  private void assertClear(String options, String input) {
    Result result = reads.sh.attempt("mlx ingest in --to csv " + options);
    assertTrue(result.status() == 0 || result.status() == 3, () -> input + "\n" + result);
  }
}

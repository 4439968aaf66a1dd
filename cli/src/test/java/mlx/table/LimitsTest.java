package mlx.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class LimitsTest {
  private Reads reads;

  @BeforeEach
  void start(@TempDir Path dir) {
    reads = new Reads(dir);
  }

  private static String line(int columns, IntFunction<String> field) {
    return IntStream.range(0, columns).mapToObj(field).collect(Collectors.joining(",", "", "\n"));
  }

  @Test
  void fiveThousandColumnsWork() {
    String content = line(5000, i -> "x" + i) + line(5000, i -> "" + i) + line(5000, i -> "" + -i);
    reads.sh.write("in", content.getBytes(UTF_8));
    assertEquals(content, reads.sh.run("mlx ingest in | mlx show --to csv").out());
  }

  @Test
  void refusesWhatIsOverALimit() {
    reads.refuses(line(60_000, i -> "x" + i), "", "more than 50,000 columns");
    reads.refuses("a,b\n1,\"" + "x".repeat(33 << 20) + "\"\n", "", "line 2", "more than 32 MiB");
    reads.refuses("{\"a\":".repeat(100) + 1 + "}".repeat(100), "", "more than 64 deep");
  }

  @Test
  void refusesAWorkbookThatUnpacksToTooMuch() throws IOException {
    try (ZipOutputStream zip =
        new ZipOutputStream(Files.newOutputStream(reads.sh.path("bomb.xlsx")))) {
      zip.setLevel(1);
      zip.putNextEntry(new ZipEntry("[Content_Types].xml"));
      zip.putNextEntry(new ZipEntry("xl/sharedStrings.xml"));
      for (int i = 0; i < 129; i++) {
        zip.write(new byte[1 << 20]);
      }
    }
    reads.sh.fails(3, "mlx ingest bomb.xlsx", "unpacked size", "over the limit");
  }
}

package mlx.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import mlx.testing.Data;
import mlx.testing.Fuzz;
import mlx.testing.Workdir;
import mlx.testing.Zips;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class WorkbookFuzzTest {
  private static final List<String> TOKENS =
      List.of(
          "<",
          ">",
          "\"",
          "-",
          "0",
          "99999999999",
          "1e999",
          "XFD",
          "&#0;",
          "&a;",
          " t=\"d\"",
          " t=\"s\"",
          " s=\"2\"",
          "<c/>",
          "<row/>",
          "<f/>",
          "../",
          "[h]",
          "<mergeCell ref=\"B4:XFD1048576\"/>");

  @Test
  void anyXmlGivesRowsOrAClearError(@TempDir Path dir) {
    Workdir sh = new Workdir(dir);
    Set<Integer> statuses = new HashSet<>();
    Fuzz.rounds(
        100,
        fuzz -> {
          Map<String, byte[]> parts = Zips.entries(Data.bundled("foreign/report.xlsx"));
          String name =
              fuzz.random().nextBoolean()
                  ? "xl/worksheets/sheet2.xml"
                  : fuzz.oneOf(List.copyOf(parts.keySet()));
          parts.put(name, fuzz.mutate(new String(parts.get(name), UTF_8), TOKENS).getBytes(UTF_8));
          Zips.write(sh.path("t.xlsx"), parts);
          statuses.add(Fuzz.endsCleanly(sh.attempt("mlx ingest t.xlsx --to csv")).status());
        });
    assertEquals(Set.of(0, 3), statuses);
  }
}

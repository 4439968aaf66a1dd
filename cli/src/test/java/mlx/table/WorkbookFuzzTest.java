package mlx.table;
import static org.junit.jupiter.api.Assertions.assertEquals;
import mlx.testing.Zips;
import java.util.Set;
import java.util.List;
import org.junit.jupiter.api.Test;
import java.util.HashSet;
import java.util.Map;
import mlx.testing.Data;
import mlx.testing.Fuzz;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import mlx.testing.Workdir;
import org.junit.jupiter.api.Tag;
import static java.nio.charset.StandardCharsets.UTF_8;

@Tag("slow")
class WorkbookFuzzTest {
  private static final List<String> TOKENS = List.of("<", ">", "\"", "-", "0", "99999999999", "1e999", "XFD", "&#0;", "&a;", " t=\"d\"", " t=\"s\"", " s=\"2\"", "<c/>", "<row/>", "<f/>", "../", "[h]", "<mergeCell ref=\"B4:XFD1048576\"/>");

  @Test
  void anyXmlGivesRowsOrAClearError(@TempDir Path dir) {
    Workdir sh = new Workdir(dir);
    Set<Integer> statuses = new HashSet<>();
    Fuzz.rounds(100, fuzz -> {
      Map<String, byte[]> parts = Zips.entries(Data.bundled("foreign/report.xlsx"));
      String name = fuzz.random().nextBoolean() ? "xl/worksheets/sheet2.xml" : fuzz.oneOf(List.copyOf(parts.keySet()));
      parts.put(name, fuzz.mutate(new String(parts.get(name), UTF_8), TOKENS).getBytes(UTF_8));
      Zips.write(sh.path("t.xlsx"), parts);
      statuses.add(Fuzz.endsCleanly(sh.attempt("mlx ingest t.xlsx --to csv")).status());
    });
    assertEquals(Set.of(0, 3), statuses);
  }
}

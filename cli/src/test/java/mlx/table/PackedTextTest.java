package mlx.table;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import mlx.table.read.Compression;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Text in archives, in compressed pieces, and in encodings older than Unicode. */
class PackedTextTest {
  private Reads reads;

  @BeforeEach
  void start(@TempDir Path dir) {
    reads = new Reads(dir);
  }

  private static byte[] packed(Compression how, String text) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out = how.pack(bytes)) {
      out.write(text.getBytes(UTF_8));
    }
    return bytes.toByteArray();
  }

  private void join(byte[]... pieces) {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    Stream.of(pieces).forEach(all::writeBytes);
    reads.sh.write("in", all.toByteArray());
  }

  private String rows() {
    return Reads.json(reads.sh.run("mlx ingest in --to jsonl"));
  }

  @Test
  void readsEveryMemberOfAPaddedGzip() throws IOException {
    join(
        packed(Compression.GZIP, "a\n1\n"),
        new byte[512],
        packed(Compression.GZIP, ""),
        packed(Compression.GZIP, "2\n"),
        new byte[3]);
    assertEquals("{'a':1} {'a':2}", rows());
  }

  @ParameterizedTest
  @EnumSource(names = {"GZIP", "BZIP2", "ZSTD"})
  void refusesALastMemberThatIsCutAnywhere(Compression how) throws IOException {
    byte[] first = packed(how, "a\n1\n");
    byte[] last = packed(how, "2\n");
    join(first, last);
    assertEquals("{'a':1} {'a':2}", rows());
    for (int length = 1; length < last.length; length++) {
      join(first, Arrays.copyOf(last, length));
      reads.sh.fails(3, "mlx ingest in --to csv", "truncated or damaged");
    }
    join(first, "3\n4\n5\n".getBytes(UTF_8));
    reads.sh.fails(3, "mlx ingest in --to csv", "truncated or damaged");
  }

  private void zip(String... names) throws IOException {
    try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(reads.sh.path("in")))) {
      zip.setLevel(0);
      for (String name : names) {
        zip.putNextEntry(new ZipEntry(name));
        zip.write(name.endsWith("/") ? new byte[0] : "a,b\n1,2\n".getBytes(UTF_8));
      }
    }
  }

  @Test
  void readsTheOneFileOfAZip() throws IOException {
    zip("data/", "data/t.csv", "data/.DS_Store", "__MACOSX/data/._t.csv");
    assertEquals("{'a':1,'b':2}", rows());
    String whole = new String(reads.sh.bytes("in"), ISO_8859_1);
    join(whole.replace("1,2", "1,3").getBytes(ISO_8859_1));
    reads.sh.fails(3, "mlx ingest in", "checksum");
    join(whole.substring(0, 100).getBytes(ISO_8859_1));
    reads.sh.fails(3, "mlx ingest in", "truncated");
    zip("train.csv", "test.csv");
    reads.sh.fails(3, "mlx ingest in", "a zip of 2 files", "train.csv");
    zip("mimetype", "content.xml");
    reads.sh.fails(3, "mlx ingest in", "OpenDocument");
  }

  @ParameterizedTest
  @CsvSource({
    "windows-31j, 東京 大阪 名古屋",
    "windows-31j, コーヒー 髙橋 山田太郎 ① ｶﾀｶﾅ",
    "GBK, 北京 上海 广州",
    "EUC-KR, 서울 부산 대구",
    "windows-1251, Москва Санкт-Петербург Київ",
    "KOI8-R, Москва Казань Омск",
    "windows-1250, Łódź Kraków Gdańsk",
    "windows-1250, Plzeň Budějovice Dvořák",
    "windows-1254, İstanbul Üsküdar Muğla",
    "windows-1252, Søren Michèle María",
    "windows-1252, São Conceição ação",
    "windows-1252, £ ££ £££ “A” m³",
    "windows-1252, Þórður Reykjavík Ísafjörður",
    "x-MacRoman, Genève Zürich Málaga"
  })
  void detectsAnOlderEncoding(String charset, String words) {
    List<String> values = List.of(words.split(" "));
    join(("id,x\n1," + String.join("\n1,", values) + "\n").getBytes(Charset.forName(charset)));
    reads.sh.run("mlx ingest in -o out.parquet").says("not UTF-8", "--encoding");
    assertEquals(values, reads.sh.column("out.parquet", "x"));
  }

  @ParameterizedTest
  @CsvSource({
    "windows-1250, město, Plzeň Budějovice Dvořák",
    "windows-1251, имя, Москва Казань Омск",
    "windows-31j, 名, 東京 大阪 名古屋"
  })
  void theRowsHelpToTellTheEncodingOfAHeader(String charset, String name, String words) {
    List<String> values = List.of(words.split(" "));
    join(("id," + name + "\n1," + String.join("\n1,", values)).getBytes(Charset.forName(charset)));
    reads.sh.run("mlx ingest in -o out.parquet");
    assertEquals(values, reads.sh.column("out.parquet", name));
  }
}

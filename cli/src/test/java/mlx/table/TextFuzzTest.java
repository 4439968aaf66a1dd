package mlx.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import mlx.runtime.column.ColumnType;
import mlx.runtime.parse.Dates;
import mlx.runtime.parse.ValueParser;
import mlx.testing.Fuzz;
import mlx.testing.Workdir;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whatever the text, detection and parsing end in a table or in a message. */
class TextFuzzTest {
  private static final List<String> CSV =
      List.of(
          "id,name,fare,day\n1,\"Zoë, \"\"Z\"\"\",7.25,2013-01-25\n2,José,NA,25/01/13\n3,x,1e3,\n",
          "Report\n\nsite;temp;when\n;°C;\na;1.234,5;01.02.2024 17:05\nb;-;2024-03-31T08:00+02:00\nTotal;3;\n",
          "ok\tsee \"you\"\njunk\t$12.50\nok\t(3.20)\n",
          "sep=|\n_row|A||a\n1|t|24-01-15|yes\n2|f|23-12-28|No\n",
          ",Sales,,Costs\nid,2019,2020,2019\n1,1.512,\"1,2\",3\n2,740,3,4\n");
  private static final List<String> JSON =
      List.of(
          "{\"a\":1,\"b\":{\"c\":\"x\",\"d\":[1,{\"e\":null}]}}\n{\"a\":2.5e3,\"b\":null,\"_row\":7}\n",
          "// note\n[{\"a\":\"2024-01-15\",\"\":true},{\"A\":NaN,\"a\":\"1,5\"}]",
          "[[\"a\",\"b\"],[1,2]]");
  private static final List<String> TOKENS =
      List.of(
          ",",
          ";",
          "\t",
          "|",
          "\"",
          "\"\"",
          "\\",
          "\n",
          "\r",
          "\n\n",
          " ",
          "\0",
          "\ufeff",
          "#",
          "//",
          "/*",
          "{",
          "}",
          "[",
          "]",
          ":",
          "null",
          "NA",
          ".",
          "-",
          "+",
          "e",
          "0",
          "00",
          "99",
          "9223372036854775808",
          "1e999",
          "_row",
          "Total",
          "é",
          "😀",
          "\\ud800",
          "%",
          "$",
          "(",
          ")",
          "/",
          "T",
          "Z",
          "+18:00",
          "PM",
          "Feb",
          "−");
  private static final List<String> OPTIONS =
      List.of(
          "--header",
          "--no-header",
          "--header-rows 2",
          "--skip 1",
          "--names a,b,c",
          "--bad-rows bad",
          "--quote none",
          "-d ;",
          "--decimal ,",
          "--na x",
          "--type @1=number",
          "--type @2=integer",
          "--type @3=timestamp",
          "--type @2=date",
          "--date-format ymd",
          "--date-format dd/MM/yy",
          "--century 1900",
          "--zone local",
          "--zone Asia/Tokyo",
          "--encoding utf-16",
          "--source-column file");
  private static final List<String> VALUES =
      List.of(
          "-1,234.5",
          "1.234,5e-3",
          "9223372036854775807",
          "-$1,462.54",
          "(19.5 %)",
          "25/01/13",
          "Mon, Jan 25th, 2013 5:05:30.25 PM",
          "+999999-12-31T23:59:59.999999999+18:00",
          "0000-01-01 00:00:00 Asia/Tokyo",
          "Yes");

  private Workdir sh;

  @BeforeEach
  void start(@TempDir Path dir) {
    sh = new Workdir(dir);
  }

  private void writeMutant(Fuzz fuzz, List<String> samples) {
    byte[] text = fuzz.mutate(fuzz.oneOf(samples), TOKENS).getBytes(UTF_8);
    sh.write("in", fuzz.random().nextInt(4) == 0 ? fuzz.mutate(text) : text);
  }

  private void ingests(Fuzz fuzz, List<String> samples) {
    writeMutant(fuzz, samples);
    String options =
        fuzz.random().nextBoolean() ? "" : fuzz.oneOf(OPTIONS) + " " + fuzz.oneOf(OPTIONS);
    Fuzz.endsCleanly(sh.attempt("mlx ingest in --to jsonl " + options));
  }

  @Test
  @Tag("slow")
  void delimitedText() {
    Fuzz.rounds(300, fuzz -> ingests(fuzz, CSV));
  }

  @Test
  void json() {
    Fuzz.rounds(150, fuzz -> ingests(fuzz, JSON));
  }

  @Test
  @Tag("slow")
  void filesForScoring() {
    sh.write(
        "train",
        "id,name,fare,day",
        "1,a,$7.25,2013-01-25",
        "2,b,$9,2013-03-25",
        "4,a,$1,2014-03-25",
        "9,b,$3,2013-04-01");
    sh.run("mlx train train --target id --task regress --learner linear -o m.mlx");
    List<String> samples =
        List.of(CSV.get(0), "{\"name\":\"a\",\"fare\":7.25,\"day\":\"24-01-15\"}\n");
    sh.write("in", samples.get(0));
    sh.run("mlx predict -m m.mlx in --to csv");
    Fuzz.rounds(
        100,
        fuzz -> {
          writeMutant(fuzz, samples);
          Fuzz.endsCleanly(sh.attempt("mlx predict -m m.mlx in --to csv"));
        });
  }

  @Test
  void aValueIsOfItsTypeOrIsRefused() {
    List<Dates> dates =
        List.of(
            Dates.USUAL, Dates.of("ymd", 1900, "local"), Dates.of("%d/%m/%y", null, "Asia/Tokyo"));
    Map<ColumnType, Class<?>> classes =
        Map.of(
            ColumnType.INTEGER,
            Long.class,
            ColumnType.NUMBER,
            Double.class,
            ColumnType.BOOLEAN,
            Boolean.class,
            ColumnType.DATE,
            LocalDate.class,
            ColumnType.TIMESTAMP,
            Instant.class);
    Fuzz.rounds(
        3000,
        fuzz -> {
          String text = fuzz.mutate(fuzz.oneOf(VALUES), TOKENS);
          ValueParser parser =
              new ValueParser(
                  fuzz.oneOf(List.of('.', ',')),
                  fuzz.oneOf(dates),
                  null,
                  fuzz.oneOf(List.of(ValueParser.Notation.values())));
          classes.forEach(
              (type, expected) -> {
                Object value = parser.parse(text, type);
                assertTrue(value == null || expected.isInstance(value), text);
              });
        });
  }
}

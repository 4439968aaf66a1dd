package mlx.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import mlx.runtime.column.ColumnType;
import mlx.runtime.parse.ValueParser;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TypesTest {
  private Reads reads;

  @BeforeEach
  void start(@TempDir Path dir) {
    reads = new Reads(dir);
  }

  @Test
  void readsNumbersAsPeopleWriteThem() {
    assertEquals(
        "1 -2 3 9223372036854775807", reads.column("", "1", " -2 ", "+3", "9223372036854775807"));
    assertEquals(
        "1.0 0.5 1500.0 -0.25 'Infinity'", reads.column("", "1", ".5", "1.5e3", "−0.25", "Inf"));
    assertEquals("1234.5 12.0", reads.column("", "\"1,234.5\"", "12"));
    assertEquals("1234.5 0.25", reads.column("", "\"1.234,5\"", "\"0,25\""));
    assertEquals("1234567 1000", reads.column("", "1\u00a0234\u00a0567", "1'000"));
  }

  @Test
  void warnsOfANumberThatCouldBeReadTwoWays() {
    assertEquals(
        "{'a':1,'b':1234}",
        Reads.json(reads.ingest("a,b\n1,\"1,234\"\n", "").says("'1,234'", "line 2", "--decimal")));
    assertEquals(
        "{'a':1,'b':1630}", Reads.json(reads.ingest("a;b\n1;1.630\n", "").says("ambiguous")));
    assertEquals(
        "{'a':0.5,'b':1.63}",
        Reads.json(reads.ingest("a;b\n0.5;1.630\n", "").doesNotSay("ambiguous")));
    assertEquals("1.234", reads.column("--decimal ,", "\"1,234\""));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "picks,kg\n\"1,2\",1.512\n3,1.204\n\"2,4\",2.875\n",
        "picks,kg\n\"3,1\",1.512\n3,1.204\n\"12,50\",2.875\n",
        "picks\tkg\n1,2\t1.512\n3\t1.204\n2,4\t2.875\n"
      })
  void aStrayCommaElsewhereDoesNotMakeThousandsOfAFraction(String content) {
    reads.sh.write("in", content.getBytes(UTF_8));
    reads.sh.run("mlx recode in --keep kg -o kg.parquet").says("warning", "'1.512'", "--decimal");
    assertArrayEquals(new double[] {1.512, 1.204, 2.875}, reads.sh.numbers("kg.parquet", "kg"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "region,n\nnorth,12.480\nsouth,740\neast,2.015\nwest,615\n",
        "rate,n\n0.5,12.480\n0.25,740\n",
        "rate;n\n0,5;12,480\n0,25;740\n",
        "version;price\n1.2;1,512\n",
        "picks;kg\n1,2;1.512\n3;1.204\n",
        "id,picks\n1,\"1,2\"\n2,3\n",
        "a,b\n1.5,\"3,25\"\n"
      })
  void warnsOfEvidenceOfTheDecimalMarkThatConflicts(String content) {
    reads.sh.write("in", content.getBytes(UTF_8));
    reads.sh.run("mlx show in").says("warning", "--decimal");
    reads.sh.run("mlx ingest in --decimal , -o out.parquet").doesNotSay("warning");
  }

  @Test
  void followsEvidenceOfTheDecimalMarkThatAgrees() {
    Map.of(
            "a,b\n1,1.512\n2,2.870\n", "{'a':1,'b':1.512} {'a':2,'b':2.87}",
            "a;b\n12,5;1.512\n", "{'a':12.5,'b':1512}",
            "a,b\n\"1.234,5\",1.512\n", "{'a':1234.5,'b':1512}",
            "a,b\n0.5,\"1,512\"\n", "{'a':0.5,'b':1512}",
            "{\"a\":\"12,5\",\"b\":1.512}\n", "{'a':'12,5','b':1.512}")
        .forEach(
            (content, rows) ->
                assertEquals(rows, Reads.json(reads.ingest(content, "").doesNotSay("warning"))));
  }

  @Test
  void readsTheGapsOfStatisticalSoftware() {
    assertEquals("1.5 null null null null", reads.column("", "1.5", ".a", ".Z", "..", ":"));
    assertEquals("'x' '.a' ':'", reads.column("", "x", ".a", ":"));
  }

  @Test
  void readsTheTruthsOfPostgresqlWhereBothOccur() {
    assertEquals("true false null", reads.column("", "t", "f", ""));
    assertEquals(
        List.of("id,x", "0,t", "1,f", "2,"), reads.sh.run("mlx ingest in --to csv").lines());
    assertEquals("'f' 'f'", reads.column("", "f", "f"));
    assertEquals("'t' 'f' 'm'", reads.column("", "t", "f", "m"));
  }

  @Test
  void saysWhichCenturyItGaveAYearOfTwoDigits() {
    assertEquals("'2041-04-23' '2067-01-30'", reads.column("", "23/04/41", "30/01/67"));
    reads.sh.run("mlx show in").says("warning", "'30/01/67'", "1969 to 2068", "--century");
    reads.sh.run("mlx ingest in --date-format dd/MM/yy --to csv").says("warning", "--century");
    assertEquals(
        "'1941-04-23' '2029-01-30'", reads.column("--century 1930", "23/04/41", "30/01/29"));
    assertEquals("'1941-04-23'", reads.column("--century 1930 --date-format ddMMyy", "230441"));
    reads.sh.fails(2, "mlx ingest in --century 19", "four digits");
    reads.column("", "25/01/13", "02/01/13");
    assertEquals("", reads.sh.run("mlx show in").err());
  }

  @Test
  void neverGuessesThatAYearComesLastWhereItMayLead() {
    assertEquals(
        "'24-01-15' '24-02-20' '23-12-28'", reads.column("", "24-01-15", "24-02-20", "23-12-28"));
    reads.sh.run("mlx show in").says("warning", "stays text", "--date-format ymd");
    assertEquals("'24/01/15' '24/02/20'", reads.column("", "24/01/15", "24/02/20"));
    assertEquals(
        "'2024-01-15' '1999-12-28'", reads.column("--date-format ymd", "24-01-15", "99/12/28"));
    assertEquals("'2015-01-24'", reads.column("--date-format dmy", "24-01-15"));
    assertEquals("'2024-01-15' '2023-12-28'", reads.column("", "15-01-24", "28-12-23"));
    reads.sh.run("mlx show in").says("warning", "year last");
  }

  @Test
  void putsTimesOnTheClockOfAZone() {
    String[] times = {"2024-03-30T08:00+01:00", "2024-03-31T08:00+02:00", "2024-03-31 08:00"};
    assertEquals(
        "'2024-03-30T07:00:00Z' '2024-03-31T06:00:00Z' '2024-03-31T08:00:00Z'",
        reads.column("", times));
    reads.sh.run("mlx show in").says("moved to UTC", "--zone");
    assertEquals(
        "'2024-03-30T08:00:00' '2024-03-31T08:00:00' '2024-03-31T08:00:00'",
        reads.column("--zone local", times));
    assertEquals(
        "'2024-03-30T03:00:00' '2024-03-31T02:00:00' '2024-03-31T08:00:00'",
        reads.column("--zone America/New_York", times));
    reads.sh.fails(2, "mlx ingest in --zone Europe/Pari", "Did you mean 'Europe/Paris'");
    reads.column("", "2024-03-30T08:00+00:00", "2024-03-30T08:00Z", "2024-3-1 8:05");
    assertEquals("", reads.sh.run("mlx show in").err());
  }

  @Test
  void readsAmountsAsNumbersOnlyWhenAsked() {
    String[] amounts = {"\"-$1,462.54\"", "(3.20)", "3.20-", "19.5%", "12 EUR", "$ -", "$(7)", "8"};
    assertEquals(
        "-1462.54 -3.2 -3.2 0.195 12.0 0.0 -7.0 8.0", reads.column("--type x=number", amounts));
    reads.sh.run("mlx recode in --cast x=number -o cast.parquet").says("not on one scale");
    assertArrayEquals(
        new double[] {-1462.54, -3.2, -3.2, 0.195, 12, 0, -7, 8},
        reads.sh.numbers("cast.parquet", "x"));
    assertEquals("1234.5 0.5", reads.column("--type x=number", "\"1.234,50 €\"", "\"0,50 €\""));
    assertEquals("'$5' '12%'", reads.column("", "$5", "12%"));
    for (String other : List.of("(3", "-(3)", "$3%", "3-4", "$")) {
      reads.refuses("a,b\n1,$2\n2," + other + "\n", "--type b=number", "line 3");
    }
  }

  @Test
  void warnsOfAnAmbiguousNumberThatIsTextAmongNumbers() {
    reads.ingest("{\"a\":7}\n{\"a\":\"1.630\"}\n", "").says("'1.630'", "--decimal");
    reads.ingest("{\"a\":7}\n{\"a\":1.630}\n", "").doesNotSay("ambiguous");
  }

  @ParameterizedTest
  @ValueSource(strings = {"(12)", "12.50-"})
  void namesAnAccountantsNegativeNumber(String negative) {
    reads
        .ingest("a,b\n1,5\n2,%1$s\n3,%1$s\n".formatted(negative), "")
        .says("column 'b' is text", "'" + negative + "'", "--type");
  }

  @Test
  void everyVerbSaysThatNumbersStoredAsTextStayText() {
    reads.sh.write("t.jsonl", "{\"a\":\"7\"}", "{\"a\":\"8\"}");
    reads.sh.run("mlx show t.jsonl").says("kept quoted numbers as text in a", "--type");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "00123",
        "12345678901234567890",
        "12e45678",
        "123456e7",
        "12D",
        "10:30",
        "0x1F",
        "1.2.10",
        "+4791234567"
      })
  void keepsAsTextWhatOnlyLooksLikeANumber(String code) {
    assertEquals("'" + code + "' '7'", reads.column("", code, "7"));
  }

  @Test
  void readsMissingValuesAndKeepsCodes() {
    assertEquals(
        "1 null null null null null null null",
        reads.column("", "1", "", " ", "NA", "N/A", "null", "NaN", "?"));
    assertEquals("'red' null 'None'", reads.column("", "red", "NA", "None"));
    assertEquals("'US' 'NA' null", reads.column("", "US", "NA", ""));
    assertEquals("'US' null", reads.column("", "\"US\"", "NA"));
    assertEquals("'US' null", reads.column("--na NA", "US", "NA"));
    assertEquals("1 null", reads.column("--na -999", "1", "-999"));
  }

  @Test
  void readsTruthInAnyCase() {
    assertEquals("true false true false", reads.column("", "yes", "NO", "True", "FALSE"));
    assertEquals("'T' 'F'", reads.column("", "T", "F"));
  }

  @Test
  void takesTheQuotesOfRForTextAndItsEmptyTextForMissing() {
    assertEquals(
        "{'n':1,'ticket':'330911','cabin':null,'day':'2013-01-02'}",
        reads.rows("\"n\",\"ticket\",\"cabin\",\"day\"\n1,\"330911\",\"\",\"2 Jan 2013\"\n"));
  }

  @Test
  void leavesSpacesInTextUnlessTheyArePadding() {
    assertEquals("' a ' 'b'", reads.column("", " a ", "b"));
    assertEquals("'male' 'male'", reads.column("", "male ", "male"));
    reads.ingest("{\"sex\":\"male \"}\n{\"sex\":\"male\"}\n", "").says("differ only in the spaces");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2013-01-25",
        "2013/1/25",
        "25/01/2013",
        "1/25/13",
        "25.01.2013",
        "25-Jan-13",
        "25 January 2013",
        "\"Jan 25, 2013\""
      })
  void readsUsualDates(String date) {
    assertEquals("'2013-01-25'", reads.column("", date));
  }

  @Test
  void readsTimesAsUtc() {
    assertEquals(
        "'2013-01-25T17:05:00Z' '2013-01-25T00:30:00Z' '2013-01-25T04:00:00.250Z' '2013-01-25T00:00:00Z'",
        reads.column(
            "",
            "2013-01-25 17:05",
            "1/25/2013 12:30 AM",
            "2013-01-25T05:00:00.25+01:00",
            "2013-01-25"));
  }

  @Test
  void neverGuessesBetweenDayAndMonth() {
    assertEquals(
        "{'a':1,'d':'01/02/2024'}",
        Reads.json(reads.ingest("a,d\n1,01/02/2024\n", "").says("ambiguous", "--date-format")));
    reads.refuses("a,d\n1,01/02/2024\n", "--type d=date", "--date-format");
    assertEquals("'2024-02-01' '2024-02-13'", reads.column("", "01/02/2024", "13/02/2024"));
    assertEquals("'2024-01-02'", reads.column("--date-format mdy", "01/02/2024"));
    assertEquals("'2024-02-01'", reads.column("--date-format dd/MM/yyyy", "1/2/2024"));
    assertEquals("'2024-02-01'", reads.column("--date-format %Y%m%d", "20240201"));
    assertEquals("'2024-02-30'", reads.column("", "2024-02-30"));
  }

  @Test
  void namesACellThatSpoilsANumberColumn() {
    reads
        .ingest("a,b\n1,1\n2,2\n3,about 3\n4,4\n", "")
        .says("column 'b' is text", "'about 3'", "line 4");
  }

  @Test
  void obeysTypesThatAreAskedFor() {
    assertEquals("'1' '2'", reads.column("--type x=text", "1", "2"));
    assertEquals("7 3 null", reads.column("--type x=integer", "007", "3.0", "NA"));
    assertEquals("true false", reads.column("--type @2=boolean", "Y", "0"));
    reads.refuses("a,b\n1,2\n3,2.5\n", "--type b=integer", "line 3", "column 'b'", "'2.5'");
    reads.refuses("a,b\n1,2\n", "--type bb=text", "Did you mean 'b'");
    reads.sh.fails(2, "mlx ingest in --type b=txt", "Did you mean 'text'");
  }

  @Test
  void isQuietInOtherVerbsUnlessInDoubt() {
    reads.sh.write("in", "a,b", "1,NA");
    assertEquals("", reads.sh.run("mlx show in").err());
  }

  @Test
  void readsDecimalsAsJavaDoes() {
    Random random = new Random(5);
    for (int i = 0; i < 20_000; i++) {
      String text =
          BigDecimal.valueOf(random.nextLong() >> random.nextInt(64), random.nextInt(22))
              .toString();
      assertEquals(
          Double.parseDouble(text), ValueParser.PLAIN.parse(text, ColumnType.NUMBER), text);
    }
  }
}

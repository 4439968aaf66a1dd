package mlx.table;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import mlx.runtime.Predictor;
import mlx.table.read.Compression;
import mlx.testing.DuckDb;
import mlx.testing.Workdir;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Reading, on to the score: the same rows give the same model however they were saved. */
@Tag("slow")
class SavedAnyWayTest {
  private static final int ROWS = 60;
  private static final List<String> CITIES = List.of("Genève", "Zürich", "Málaga");
  private static final String TRAIN = "--target y --learner linear --penalty 0";

  private record Sale(double price, int units, LocalDate day, String city, boolean paid) {
    /** An exact linear rule, which a model recovers only if every value was read rightly. */
    double y() {
      return price / 2
          + 3 * units
          + (day.toEpochDay() - 19_000)
          + 50 * CITIES.indexOf(city)
          + (paid ? 7 : 0);
    }
  }

  /** One way of writing the sales as text. */
  private record Habit(
      String delimiter,
      Locale numbers,
      String price,
      String day,
      String truths,
      String above,
      String below,
      String charset,
      Compression packing) {
    static Habit any(Random random) {
      Function<List<String>, String> any = choices -> choices.get(random.nextInt(choices.size()));
      return new Habit(
          any.apply(List.of(",", ";", "\t", "|")),
          Locale.forLanguageTag(any.apply(List.of("en", "de", "fr", "de-CH"))),
          any.apply(List.of("%.2f", "%,.2f", "%,.2f EUR", "$%(,.2f")),
          any.apply(
              List.of(
                  "uuuu-MM-dd", "dd/MM/uuuu", "M/d/uu", "dd.MM.uuuu", "d-MMM-uu", "MMM d, uuuu")),
          any.apply(List.of("true false", "Yes No", "t f", "TRUE FALSE")),
          any.apply(List.of("", "Sales\n\n")),
          any.apply(List.of("", "EUR_pieces____EUR\n")),
          any.apply(List.of("UTF-8", "UTF-16", "windows-1252")),
          List.of(Compression.NONE, Compression.GZIP, Compression.BZIP2, Compression.ZSTD)
              .get(random.nextInt(4)));
    }

    String line(Sale sale) {
      return Stream.of(
              String.format(numbers, price, sale.price),
              String.valueOf(sale.units),
              DateTimeFormatter.ofPattern(day, Locale.ENGLISH).format(sale.day),
              sale.city,
              truths.split(" ", -1)[sale.paid ? 0 : 1],
              String.format(numbers, "%.4f", sale.y()))
          .map(field -> field.contains(delimiter) ? '"' + field + '"' : field)
          .collect(Collectors.joining(delimiter, "", "\n"));
    }
  }

  private Workdir sh;

  @BeforeEach
  void start(@TempDir Path dir) {
    sh = new Workdir(dir);
  }

  private static List<Sale> sales(Random random) {
    return Stream.generate(
            () ->
                new Sale(
                    (random.nextInt(400_000) - 50_000) / 100.0,
                    random.nextInt(30),
                    LocalDate.of(2022, 1, 1).plusDays(random.nextInt(300)),
                    CITIES.get(random.nextInt(CITIES.size())),
                    random.nextBoolean()))
        .limit(ROWS)
        .toList();
  }

  private void save(String name, List<Sale> sales, Habit habit) throws IOException {
    String header = ("price_units_day_city_paid_y\n" + habit.below).replace("_", habit.delimiter);
    try (OutputStream out = habit.packing.pack(Files.newOutputStream(sh.path(name)))) {
      out.write(
          (habit.above + header + sales.stream().map(habit::line).collect(Collectors.joining()))
              .getBytes(habit.charset));
    }
  }

  private void scoresExactly(String model, String file, List<Sale> sales, Object how) {
    sh.run("mlx predict -m %s %s -o scored.parquet", model, file).doesNotSay("warning");
    assertArrayEquals(
        sales.stream().mapToDouble(Sale::y).toArray(),
        sh.numbers("scored.parquet", "prediction"),
        1e-4,
        how.toString());
  }

  @Test
  void delimitedTextInAnyHabit() throws IOException {
    Random random = new Random(13);
    for (int round = 0; round < 16; round++) {
      Habit habit = Habit.any(random);
      List<Sale> later = sales(random);
      save("train", sales(random), habit);
      save("later", later, habit);
      save("one", later.subList(0, 1), habit);
      sh.run("mlx train train %s -o m.mlx", TRAIN).doesNotSay("ambiguous");
      scoresExactly("m.mlx", "later", later, habit);
      scoresExactly("m.mlx", "one", later.subList(0, 1), habit);
    }
  }

  @Test
  void anyFormatTrainsAndAnyOtherScores() throws IOException {
    List<Sale> sales = sales(new Random(7));
    save(
        "t.txt",
        sales,
        new Habit(
            ";",
            Locale.GERMAN,
            "%,.2f",
            "dd.MM.uuuu",
            "Yes No",
            "",
            "",
            "windows-1252",
            Compression.NONE));
    List<String> files = List.of("t.txt", "t.csv", "t.jsonl.gz", "t.json", "t.xlsx", "t.parquet");
    files.stream().skip(1).forEach(file -> sh.run("mlx ingest t.txt -o %s", file));
    for (String training : files) {
      sh.run("mlx train %s %s -o m.mlx", training, TRAIN);
      files.forEach(file -> scoresExactly("m.mlx", file, sales, training + " then " + file));
    }
  }

  @Test
  void aModelReplaysAmountsInTheLibraryToo() {
    sh.write(
        "t.csv",
        "rate,fee,note,y",
        "10%,$4,(1),14",
        "20%,$2,(2),22",
        "35%,($3),(1),32",
        "5%,\"$1,000\",(2),1005",
        "50%,-,(2),");
    sh.run("mlx train t.csv %s --features rate,fee -o m.mlx", TRAIN)
        .says("rate ('10%' as 0.1)", "fee ('$4' as 4)");
    Predictor model = Predictor.load(sh.path("m.mlx"));
    assertEquals(16.3, model.predict(Map.of("rate", "19.5%", "fee", "3.20-")).value(), 1e-6);
    assertEquals(16.3, model.predict(Map.of("rate", 0.195, "fee", -3.2)).value(), 1e-6);
    sh.write("other.csv", "rate,fee", "19.5,€3");
    sh.run("mlx predict -m m.mlx other.csv --to csv")
        .says("not an amount in %", "not an amount in $");
    sh.run(
        "mlx ingest t.csv --type rate,fee=number | mlx train %s --features rate,fee -o m.mlx",
        TRAIN);
    assertEquals(
        16.3,
        Predictor.load(sh.path("m.mlx")).predict(Map.of("rate", "19.5%", "fee", "($3.20)")).value(),
        1e-6);
  }

  @Test
  void amountsThatAreNotOnOneScaleStayText() {
    sh.write("t.csv", "x,fee,size,y", "1,$4,(1),1", "2,€4,(2),2", "3,$4,(1),4", "4,€4,(2),4");
    sh.run("mlx train t.csv %s -o m.mlx", TRAIN)
        .says("'fee' stays text", "$, €")
        .doesNotSay("took text");
  }

  @Test
  void aModelRemembersItsZone() {
    ZoneId paris = ZoneId.of("Europe/Paris");
    List<ZonedDateTime> times =
        Stream.iterate(ZonedDateTime.of(2024, 3, 24, 0, 0, 0, 0, paris), time -> time.plusHours(1))
            .limit(24 * 14)
            .toList();
    sh.write(
        "t.csv",
        Stream.concat(
                Stream.of("at,y"),
                times.stream().map(time -> time.toOffsetDateTime() + "," + time.getHour()))
            .toArray(String[]::new));
    double[] hours = times.stream().mapToDouble(ZonedDateTime::getHour).toArray();
    sh.run("mlx ingest t.csv -o utc.parquet");
    DuckDb.query(
        "COPY (SELECT * EXCLUDE (_row) FROM '%s') TO '%s'"
            .formatted(sh.path("utc.parquet"), sh.path("instants.parquet")));
    sh.run("mlx ingest t.csv --zone Europe/Paris -o clock.parquet");
    sh.run("mlx ingest instants.parquet --zone Europe/Paris -o clock.jsonl");
    sh.run(
        "mlx recode clock.parquet --set 'h = hour(at)' | mlx train %s --features h -o m.mlx",
        TRAIN);
    for (String file : List.of("t.csv", "clock.parquet", "clock.jsonl", "instants.parquet")) {
      sh.run("mlx predict -m m.mlx %s -o scored.parquet", file).doesNotSay("--zone");
      assertArrayEquals(hours, sh.numbers("scored.parquet", "prediction"), 1e-6, file);
    }
    sh.run("mlx predict -m m.mlx utc.parquet -o scored.parquet")
        .says("warning", "--zone Europe/Paris");
    Predictor model = Predictor.load(sh.path("m.mlx"));
    for (Object eight :
        List.of(
            "2024-07-01T06:00:00Z",
            "2024-07-01 08:00",
            LocalDateTime.of(2024, 7, 1, 8, 0),
            Instant.parse("2024-07-01T06:00:00Z"),
            OffsetDateTime.parse("2024-01-01T02:00-05:00"))) {
      assertEquals(8, model.predict(Map.of("at", eight)).value(), 1e-6, eight.toString());
    }
  }

  @Test
  void aModelThatTookTruthsAsTextScoresThemTyped() {
    sh.write("t.csv", "paid,y", "t,5", "f,1", "t,5", "f,1");
    sh.run("mlx ingest t.csv --type paid=text | mlx train %s --task regress -o m.mlx", TRAIN);
    sh.run("mlx ingest t.csv | mlx predict -m m.mlx -o scored.parquet");
    assertArrayEquals(new double[] {5, 1, 5, 1}, sh.numbers("scored.parquet", "prediction"), 1e-6);
  }

  @Test
  void anIndexOfRowsIsNoFeature() {
    sh.write("t.csv", ",x,y", "0,1,2", "3,2,4", "4,5,10", "9,3,6");
    sh.write("new.csv", "x", "4");
    DuckDb.query(
        "COPY (SELECT column0 AS __index_level_0__, x, y FROM read_csv('%s')) TO '%s'"
            .formatted(sh.path("t.csv"), sh.path("t.parquet")));
    for (String file : List.of("t.csv", "t.parquet")) {
      sh.run("mlx recode %s --scale @1,x | mlx train %s -o m.mlx", file, TRAIN)
          .says("it only numbers the rows");
      sh.run("mlx predict -m m.mlx new.csv --to csv");
    }
  }

  @Test
  void theUnitOfADurationFromPandasIsNamed() {
    String pandas =
        "{\"columns\": [{\"field_name\": \"wait\", \"numpy_type\": \"timedelta64[ms]\"}]}";
    DuckDb.query(
        "COPY (SELECT 1500 AS wait) TO '%s' (KV_METADATA {pandas: '%s'})"
            .formatted(sh.path("t.parquet"), pandas));

    sh.run("mlx show t.parquet").says("durations", "wait [ms]");
  }

  @Test
  void theIntegerCategoricalsOfPandasAreCategories() {
    String pandas = "{\"columns\": [{\"field_name\": \"shop\", \"pandas_type\": \"categorical\"}]}";
    DuckDb.query(
        "COPY (SELECT i %% 3 AS shop, (i %% 3 = 1)::INT * 10.0::DOUBLE AS y FROM range(30) r(i)) TO '%s' (KV_METADATA {pandas: '%s'})"
            .formatted(sh.path("t.parquet"), pandas));
    sh.run("mlx ingest t.parquet | mlx train %s --task regress -o m.mlx", TRAIN);
    sh.run("mlx predict -m m.mlx t.parquet -o scored.parquet");
    assertArrayEquals(
        sh.numbers("t.parquet", "y"), sh.numbers("scored.parquet", "prediction"), 1e-6);
  }
}

package mlx.table;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.engine.Engine;
import mlx.testing.DuckDb;
import mlx.testing.Engines;
import mlx.testing.Workdir;
import org.apache.spark.sql.Encoders;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Parquet of random nested schemas passes through mlx, as DuckDB and Spark's own reader see it. */
@Tag("slow")
class NestedParquetTest {
  private static final int DISTINCT_ROWS = 20;
  private static final String KEPT = "id % 7 != 3";

  /** A type in DuckDB's SQL, and a source of literals of it. */
  private record SqlType(String name, Supplier<String> literal) {}

  private final Random random = new Random();

  /** With many copies of the rows, a column fills several pages. */
  @ParameterizedTest
  @CsvSource({"1, 1", "2, 1", "3, 1", "4, 1", "5, 1", "6, 1", "7, 1", "8, 1", "9, 2000"})
  void valuesSurviveIngestAndRecode(int seed, int copies, @TempDir Path dir) {
    random.setSeed(seed * 7919L);
    List<SqlType> types = Stream.generate(() -> type(random.nextInt(4))).limit(8).toList();
    String schema = join(types.size(), c -> "c" + c + " " + types.get(c).name());
    String columns = join(types.size(), c -> "c" + c);
    String rows =
        join(
            DISTINCT_ROWS,
            r -> "(" + r + ", " + join(types.size(), c -> value(types.get(c))) + ")");
    Workdir sh = new Workdir(dir);
    String in = DuckDb.quote(sh.path("in.parquet"));
    String out = DuckDb.quote(sh.path("out.parquet"));
    DuckDb.query(
        "COPY (SELECT range * %d + r AS id, %s FROM (VALUES %s) t(r, %2$s), range(%d) ORDER BY id) TO %s"
            .formatted(DISTINCT_ROWS, columns, rows, copies, in));

    sh.run(
        "mlx ingest in.parquet | mlx recode --set 'next = id + 1' --where '%s' -o out.parquet",
        KEPT);

    String expected = "SELECT id, %s, id + 1 FROM %s WHERE %s".formatted(columns, in, KEPT);
    String found = "SELECT id, %s, next FROM %s".formatted(columns, out);
    assertEquals(
        List.of(),
        DuckDb.query(
            "SELECT t::TEXT FROM ((%1$s EXCEPT ALL %2$s) UNION ALL (%2$s EXCEPT ALL %1$s)) t ORDER BY id LIMIT 4"
                .formatted(expected, found)),
        schema);
    try (Engine engine = Engines.quiet(dir)) {
      assertEquals(
          bySpark(engine, sh.path("in.parquet"), columns, KEPT),
          bySpark(engine, sh.path("out.parquet"), columns, "true"),
          schema);
    }
  }

  /** Rows as JSON, since Spark cannot compare maps. */
  private static List<String> bySpark(Engine engine, Path file, String columns, String filter) {
    String options = "map('timestampFormat', 'yyyy-MM-dd HH:mm:ss.SSSSSS')";
    return engine
        .spark()
        .read()
        .parquet(file.toString())
        .where(filter)
        .orderBy("id")
        .selectExpr("to_json(struct(id, " + columns + "), " + options + ")")
        .as(Encoders.STRING())
        .collectAsList();
  }

  private static String join(int count, IntFunction<String> item) {
    return IntStream.range(0, count).mapToObj(item).collect(Collectors.joining(", "));
  }

  private String value(SqlType type) {
    return "(" + (random.nextInt(5) == 0 ? "NULL" : type.literal().get()) + ")::" + type.name();
  }

  private SqlType type(int depth) {
    if (depth == 0) {
      return leaf();
    }
    SqlType inner = type(depth - 1);
    return switch (random.nextInt(3)) {
      case 0 ->
          new SqlType(
              inner.name() + "[]", () -> "[" + join(random.nextInt(4), i -> value(inner)) + "]");
      case 1 -> {
        String key = random.nextBoolean() ? "TEXT" : "BIGINT";
        yield new SqlType(
            "MAP(" + key + ", " + inner.name() + ")",
            () ->
                "MAP {" + join(random.nextInt(3), i -> i + "::" + key + ": " + value(inner)) + "}");
      }
      default -> {
        SqlType other = type(random.nextInt(depth));
        yield new SqlType(
            "STRUCT(a " + other.name() + ", b " + inner.name() + ")",
            () -> "{a: " + value(other) + ", b: " + value(inner) + "}");
      }
    };
  }

  private SqlType leaf() {
    int digits = 1 + random.nextInt(38);
    int scale = random.nextInt(digits + 1);
    Supplier<Object> decimal =
        () -> {
          BigInteger unscaled = new BigInteger(digits * 3, random);
          return new BigDecimal(random.nextBoolean() ? unscaled : unscaled.negate(), scale)
              .toPlainString();
        };
    return switch (random.nextInt(11)) {
      case 0 -> spelt("BOOLEAN", random::nextBoolean);
      case 1 -> spelt("SMALLINT", () -> (short) random.nextInt());
      case 2 -> spelt("INTEGER", random::nextInt);
      case 3 -> spelt("BIGINT", random::nextLong);
      case 4 -> spelt("FLOAT", () -> (float) random.nextGaussian());
      case 5 -> spelt("DOUBLE", () -> Math.scalb(random.nextGaussian(), random.nextInt(-900, 900)));
      case 6 -> spelt("DECIMAL(" + digits + ", " + scale + ")", decimal);
      case 7 -> spelt("TEXT", () -> "é名😀, x".repeat(random.nextInt(3)));
      // Binary that is all UTF-8 would become text.
      case 8 -> spelt("BLOB", () -> "\\xFF\\x%02X".formatted(random.nextInt(256)));
      case 9 -> spelt("DATE", () -> LocalDate.ofEpochDay(random.nextInt(-100_000, 100_000)));
      default ->
          spelt(
              "TIMESTAMPTZ", () -> Instant.EPOCH.plus(random.nextLong() >> 12, ChronoUnit.MICROS));
    };
  }

  private static SqlType spelt(String name, Supplier<Object> value) {
    return new SqlType(name, () -> DuckDb.quote(value.get()));
  }
}

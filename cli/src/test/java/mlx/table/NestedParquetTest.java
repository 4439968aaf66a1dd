package mlx.table;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.engine.Engine;
import mlx.spark.SparkTypes;
import mlx.testing.DuckDb;
import mlx.testing.Engines;
import mlx.testing.Workdir;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tables of random nested schemas pass through mlx, as DuckDB and Spark's own readers see them. */
@Tag("slow")
class NestedParquetTest {
  private static final int DISTINCT_ROWS = 20;
  private static final String KEPT = "id % 7 != 3";

  /** A type in DuckDB's SQL, and a source of literals of it. */
  private record SqlType(String name, Supplier<String> literal) {}

  private final Random random = new Random();
  private Workdir sh;
  private String in;
  private String schema;
  private String columns;

  @BeforeEach
  void start(@TempDir Path dir) {
    sh = new Workdir(dir);
    in = DuckDb.quote(sh.path("in.parquet"));
  }

  /** Has DuckDB write a random table as in.parquet. */
  private void generate(int seed, int copies) {
    random.setSeed(seed * 7919L);
    List<SqlType> types = Stream.generate(() -> type(random.nextInt(4))).limit(8).toList();
    schema = join(types.size(), c -> "c" + c + " " + types.get(c).name());
    columns = join(types.size(), c -> "c" + c);
    String rows =
        join(
            DISTINCT_ROWS,
            r -> "(" + r + ", " + join(types.size(), c -> value(types.get(c))) + ")");

    DuckDb.query(
        "COPY (SELECT range * %d + r AS id, %s FROM (VALUES %s) t(r, %2$s), range(%d) ORDER BY id) TO %s"
            .formatted(DISTINCT_ROWS, columns, rows, copies, in));
  }

  /** With many copies of the rows, a column fills several pages. */
  @ParameterizedTest
  @CsvSource({"1, 1", "2, 1", "3, 1", "4, 1", "5, 1", "6, 1", "7, 1", "8, 1", "9, 2000"})
  void valuesAndTypesSurviveIngestAndRecode(int seed, int copies) {
    generate(seed, copies);
    String out = DuckDb.quote(sh.path("out.parquet"));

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
    // A column of integers becomes 64-bit, but a nested one stays as it is.
    assertEquals(
        types(in).stream()
            .map(type -> type.replaceFirst("^(SMALLINT|INTEGER)$", "BIGINT"))
            .toList(),
        types(out));
    try (Engine engine = Engines.quiet(sh.path(""))) {
      assertEquals(
          asJson(bySpark(engine, "in.parquet").where(KEPT)),
          asJson(bySpark(engine, "out.parquet")),
          schema);
    }
  }

  private List<String> types(String file) {
    return DuckDb.query(
        "SELECT column_type FROM (DESCRIBE SELECT " + columns + " FROM " + file + ")");
  }

  /** Text has no types, so Spark is told them. CSV holds a nested value as JSON. */
  @ParameterizedTest
  @CsvSource({"1, t.jsonl", "2, t.json", "3, t.csv", "4, t.tsv", "5, t.jsonl.gz", "6, t.csv.gz"})
  void valuesSurviveAsText(int seed, String file) {
    generate(seed, 1);
    sh.run("mlx ingest in.parquet -o " + file);
    try (Engine engine = Engines.quiet(sh.path(""))) {
      Dataset<Row> expected = bySpark(engine, "in.parquet");
      StructType types = (StructType) withTextKeys(expected.schema());
      DataFrameReader reader =
          engine
              .spark()
              .read()
              .option("mode", "FAILFAST")
              .option("multiLine", !file.contains("jsonl"));
      String path = sh.path(file).toString();
      Dataset<Row> found =
          file.contains("json")
              ? reader.schema(types).json(path)
              : reader
                  .options(
                      Map.of(
                          "header",
                          "true",
                          "escape",
                          "\"",
                          "nullValue",
                          "",
                          "sep",
                          file.contains("tsv") ? "\t" : ","))
                  .csv(path)
                  .select(
                      Stream.of(types.fields())
                          .map(NestedParquetTest::parsed)
                          .toArray(Column[]::new));
      // Spark takes empty text in CSV for a missing value.
      assertEquals(asJson(expected.na().fill("")), asJson(found.na().fill("")), schema);
    }
  }

  private static DataType withTextKeys(DataType type) {
    List<DataType> members =
        SparkTypes.members(type).stream().map(NestedParquetTest::withTextKeys).toList();
    if (type instanceof MapType) {
      return DataTypes.createMapType(DataTypes.StringType, members.get(1));
    }
    return members.isEmpty() ? type : SparkTypes.withMembers(type, members);
  }

  private static Column parsed(StructField field) {
    Column text = functions.col(field.name());
    DataType type = field.dataType();
    return (Cells.isNested(type)
            ? functions.from_json(text, type)
            : type instanceof BinaryType ? functions.unbase64(text) : text.cast(type))
        .as(field.name());
  }

  private Dataset<Row> bySpark(Engine engine, String file) {
    return engine.spark().read().parquet(sh.path(file).toString());
  }

  /** Rows as JSON, since Spark cannot compare maps. */
  private List<String> asJson(Dataset<Row> rows) {
    String options = "map('timestampFormat', 'yyyy-MM-dd HH:mm:ss.SSSSSS')";
    return rows.orderBy("id")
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
    return switch (random.nextInt(12)) {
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
      case 10 ->
          spelt("TIMESTAMP", () -> Instant.EPOCH.plus(random.nextLong() >> 12, ChronoUnit.MICROS));
      default ->
          spelt(
              "TIMESTAMPTZ", () -> Instant.EPOCH.plus(random.nextLong() >> 12, ChronoUnit.MICROS));
    };
  }

  private static SqlType spelt(String name, Supplier<Object> value) {
    return new SqlType(name, () -> DuckDb.quote(value.get()));
  }
}

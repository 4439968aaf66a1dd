package mlx.command;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.runtime.common.Labels;
import mlx.testing.Data;
import mlx.testing.Workdir;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RecodeCommandTest {
  private Workdir sh;

  @BeforeEach
  void writePeople(@TempDir Path dir) {
    sh = new Workdir(dir);
    sh.write("p.csv", "id,age,town", "1,20,Oslo", "2,,Rome", "3,41,", "4,50,Rome");
  }

  private List<String> recode(String options) {
    return sh.run("mlx recode p.csv " + options + " --to csv").lines();
  }

  private List<String> column(String options, String column) {
    sh.run("mlx recode p.csv " + options + " -o out.parquet");
    return sh.column("out.parquet", column);
  }

  @Test
  @Tag("slow")
  void preparesTitanicAsTheTutorialDoes() {
    JsonNode expected = Data.reference().get("titanic");
    sh.run(
            "mlx recode %s --set 'Family_Size = SibSp + Parch + 1' --cast Pclass=text --drop-na Embarked --fill Age=mean --bucket Family=Family_Size:1,2,5,12 -o t.parquet",
            Data.real("titanic.csv"))
        .says("dropped 2 rows and kept 889", "177 missing values");

    double[] ages = sh.numbers("t.parquet", "Age");
    assertEquals(expected.get("rows_with_embarked").asInt(), ages.length);
    assertEquals(expected.get("mean_age").asDouble(), ages[5], 1e-6);
    List<String> families = sh.column("t.parquet", "Family");
    expected
        .get("family_sizes")
        .properties()
        .forEach(
            size ->
                assertEquals(
                    size.getValue().asInt(), Collections.frequency(families, size.getKey())));
  }

  @Test
  void appliesOptionsFromLeftToRight() {
    assertEquals(List.of("20", "37", "41", "50"), whole(column("--fill age=mean", "age")));
    assertEquals(
        List.of("45.5", "41.0", "50.0"), column("--where 'id > 1' --fill age=mean", "age"));
    assertEquals(
        List.of("37", "41", "50"), whole(column("--fill age=mean --where 'id > 1'", "age")));
    assertEquals(
        List.of("c,id", "6,3"),
        recode(
            "--set 'a = id' --where 'a > 1' --rename a=b --set 'a = b * 2' --where 'a < 8' --rename a=c --where 'b = 3' --keep c,id"));
  }

  private static List<String> whole(List<String> numbers) {
    return numbers.stream().map(number -> Labels.of(Double.parseDouble(number))).toList();
  }

  @Test
  void fillsWithAMedianAModeOrAValue() {
    assertEquals(List.of("20", "41", "41", "50"), column("--fill age=median", "age"));
    assertEquals(
        List.of("20.0", "30.5", "41.0"), column("--where 'id < 4' --fill age=median", "age"));
    assertEquals(List.of("20", "20", "41", "50"), column("--fill age=mode", "age"));
    assertEquals(List.of("Oslo", "Rome", "Rome", "Rome"), column("--fill town=mode", "town"));
    assertEquals(List.of("20.0", "0.5", "41.0", "50.0"), column("--fill age=0.5", "age"));
    assertEquals(List.of("Oslo", "Rome", "mean", "Rome"), column("--fill \"town='mean'\"", "town"));
  }

  /** Each expected value is numpy's, on 20, 41 and 50. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "avg(age)|37",
        "sum(age)|111",
        "count(*)|4",
        "count(age)|3",
        "count(DISTINCT town)|2",
        "count_if(age > 30)|2",
        "min(age) - max(age)|-30",
        "variance(age)|237",
        "var_pop(age)|158",
        "stddev(age)|15.394804318340652",
        "stddev_pop(age)|12.569805089976535",
        "median(age)|41",
        "percentile(age, 0.25)|30.5",
        "length(mode(town))|4",
        "length(max(town))|4",
        "1-min(-age)|51",
        "avg(age) FILTER (WHERE id > 1)|45.5",
        "CASE max(id) WHEN 1 THEN 0 WHEN 4 THEN 7 END|7",
        "length(\"😀\") + avg(age)|38"
      })
  void freezesAnAggregate(String expression, double expected) {
    assertEquals(
        expected, Double.parseDouble(column("--set 'x = " + expression + "'", "x").get(0)), 1e-12);
  }

  @Test
  void setsEachColumnFromTheTableAsItWas() {
    sh.write("p.csv", "a b,c.d", "1,3", "2,6");
    assertEquals(
        List.of("a b,c.d", "0.25,0.75", "0.25,0.75"),
        recode("--set-each '*' '{} = {} / (`a b` + c.d)'"));
    assertEquals(
        List.of("c.d:12", "c.d:24"),
        column(
            "--set-each '*' '{}_2 = 2 * {}' --set-each @1..@2 \"{}_4 = concat('{}:', 2 * {}_2)\"",
            "c.d_4"));
  }

  @Test
  void cutsIntoIntervalsThatCoverEveryNumber() {
    assertEquals(
        Arrays.asList("(-inf, 41)", null, "[41, 49.5)", "[49.5, inf)"),
        column("--bucket b=age:41,49.5", "b"));
    assertEquals(
        List.of("(-inf, 1.75)", "[1.75, 2.5)", "[2.5, 3.25)", "[3.25, inf)"),
        column("--bucket id:q4", "id"));
  }

  @Test
  void castsMapsAndScales() {
    assertEquals(List.of("0.5", "1", "1.5", "2"), column("--set 'x = id / 2' --cast x=text", "x"));
    assertEquals(List.of("0", "1", "1", "2"), column("--set 'x = id / 2' --cast x=integer", "x"));
    assertEquals(
        "2020-01-04", column("--set \"d = concat('2020-01-0', id)\" --cast d=date", "d").get(3));
    assertEquals(
        Arrays.asList("a,b", null, "none", null),
        column("--map \"town:Oslo='a,b',Rome=,=none\"", "town"));
    assertEquals(
        Arrays.asList("2", "3", null, "3"),
        column("--map town:Oslo=1,Rome=2 --set 'x = town + 1'", "x"));
    assertEquals(List.of("one", "2", "3", "4"), column("--map id:1=one", "id"));
    assertEquals(
        -17 / Math.sqrt(237), Double.parseDouble(column("--scale age", "age").get(0)), 1e-12);
    sh.run("mlx recode p.csv --map town:Olso=x -o out.csv").says("'Olso' never occurs in town");
  }

  @Test
  void arrangesColumns() {
    assertEquals("age,id,town", recode("--rename id=age,age=id").get(0));
    assertEquals("town,id", recode("--keep town,@1").get(0));
    assertEquals("x_id,x_age,town", recode("--rename-each :numeric '.*=x_$0'").get(0));
    assertEquals("id,Age,Town", recode("--rename-each age..town '^(.)=\\U\\1'").get(0));
    assertEquals(
        "_row,age",
        sh.run("mlx recode p.csv --drop id --keep age --with-row --to csv")
            .lines()
            .get(0)
            .replace("age,_row", "_row,age"));
  }

  @Test
  void samplesAnExactShareAndDrawsAfreshEachTime() {
    sh.write(
        "p.csv",
        Stream.concat(Stream.of("y"), IntStream.range(0, 400).mapToObj(i -> "" + i % 2))
            .toArray(String[]::new));
    List<String> some = column("--sample '0.25 if y = 1'", "y");
    assertEquals(
        List.of(200, 50),
        List.of(Collections.frequency(some, "0"), Collections.frequency(some, "1")));
    List<String> quarter = column("--set 'r = _row' --sample 25%", "r");
    assertEquals(100, quarter.size());
    assertEquals(quarter, column("--set 'r = _row' --sample 0.25", "r"));
    assertNotEquals(quarter, column("--set 'r = _row' --sample 0.25 --seed 1", "r"));
    assertNotEquals(quarter, column("--set 'r = _row' --sample 0.5 --sample 0.5", "r"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      value = {
        "3|--set 'x = agee + 1'|Did you mean 'age'",
        "3|--set 'x = 1 / (id - 3)'|row 3",
        "3|--set 'x = 1 / (id - 3)'|try_divide",
        "3|--set 'x = cast(town AS int)'|try_cast",
        "3|--set 'x = year(id)'|year(id)",
        "3|--set 'AGE = 1'|differs only in case",
        "3|--cast town=integer|'Oslo' is not a valid integer",
        "3|--drop nothing|no column 'nothing'",
        "3|--drop '*'|no columns would be left",
        "3|--rename id=age|two columns would be named 'age'",
        "3|--rename nothing=x|no column 'nothing'",
        "3|--rename-each '*' 'zz=y'|does not match",
        "3|--fill town=mean|has no mean",
        "3|--fill age=meen|Did you mean 'mean'",
        "3|--where 'id = 2' --fill age=mean|no values",
        "3|--scale town|needs numbers",
        "2|--set 'x = (1 +'|Syntax error",
        "2|--set 'age >= 1'|NAME = EXPR",
        "2|--set '_row = 1'|cannot be changed",
        "2|--set 'x = sqrtt(2)'|Did you mean 'sqrt'",
        "2|--where age|not true or false",
        "2|--bucket b=age:5,2|rising cuts",
        "2|--cast age=float|no type 'float'",
        "2|--sample 1.5|not a share",
        "2|--map town|COL:old=new",
        "2|--using id|goes with a chained fill",
        "2|--rename-each '*' '(=x'|not a regex",
        "2|--rename-each '*' 'a=$2'|no group 2"
      })
  void refusesAndWritesNothing(int status, String options, String message) {
    sh.fails(status, "mlx recode p.csv " + options + " -o out.parquet", message);
    assertEquals(List.of("p.csv"), sh.files());
  }

  @Test
  void turnsNotANumberIntoAMissingValue() {
    assertEquals(
        List.of("1.0", "1.0", "0.0", "2.0"),
        column("--set 'x = sqrt(4 * id - 12)' --fill x=mean", "x"));
  }

  @Test
  @Tag("slow")
  void preparesThousandsOfColumns() {
    int width = 2000;
    IntFunction<String> row =
        r ->
            IntStream.range(0, width)
                .mapToObj(c -> r == 0 ? "c" + c : r == 2 && c > 0 ? "" : "" + r * c)
                .collect(Collectors.joining(","));
    sh.write("p.csv", IntStream.range(0, 4).mapToObj(row).toArray(String[]::new));
    assertEquals(
        List.of("1999", "3998", "5997"),
        whole(column("--fill '*=median' --set-each '*' '{} = abs({})'", "c1999")));
  }
}

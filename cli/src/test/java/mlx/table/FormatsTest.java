package mlx.table;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import mlx.testing.Data;
import mlx.testing.Workdir;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FormatsTest {
  private Reads reads;
  private Workdir sh;

  @BeforeEach
  void start(@TempDir Path dir) {
    reads = new Reads(dir);
    sh = reads.sh;
  }

  /** The rows of a bundled file, both as it is read and after mlx has written it. */
  private String foreign(String name) {
    Path file = Data.bundled("foreign/" + name);
    String direct = Reads.json(sh.run("mlx show '%s' --to jsonl", file));
    assertEquals(direct, Reads.json(sh.run("mlx ingest '%s' | mlx show --to jsonl", file)));
    return direct;
  }

  @Test
  void readsParquetOfOtherTools() {
    assertEquals(
        "{'when':'2024-02-29T13:45:01.123456','level':'a','count':7} {'when':null,'level':null,'count':null}",
        foreign("pandas.parquet"));
    assertEquals(
        "{'when':'2024-02-29T13:45:01.123456Z','name':'Zoë'} {'when':null,'name':null}",
        foreign("impala.parquet"));
    assertEquals(
        "{'id':'550e8400-e29b-41d4-a716-446655440000','clock':'10:30:00','day':'1500-01-02','big':1234567890123456789012.5}",
        foreign("duckdb.parquet"));
    assertEquals(
        "{'u8':255,'u32':4294967295,'u64':18446744073709551615,'price':-12.30,'real':0.5,"
            + "'single':0.1,'clock':'10:30:00','nothing':null,'blob':'/wA=','list':[1,null],"
            + "'struct':{'a':'x','b':[1.5]},'map':{'k':1},'a.b ${x}':1,'A.B ${X}_2':3} "
            + "{'u8':null,'u32':null,'u64':null,'price':null,'real':null,'single':null,'clock':null,"
            + "'nothing':null,'blob':null,'list':[],'struct':null,'map':null,'a.b ${x}':2,"
            + "'A.B ${X}_2':4}",
        foreign("arrow.parquet"));
  }

  @Test
  void turnsNanIntoMissing() {
    assertEquals(
        "1,0.5,1",
        sh.run(
                "mlx sql 'SELECT count(real), avg(real), count(single) FROM t' '%s' --to csv",
                Data.bundled("foreign/arrow.parquet"))
            .lines()
            .get(1));
  }

  @Test
  void readsOrc() {
    assertEquals(
        "{'n':1,'real':2.5,'text':'Zoë','flag':true,'day':'2024-02-29',"
            + "'when':'2024-02-29T13:45:01.123456','price':12.30,'nested':{'a':[1,2]}} "
            + "{'n':null,'real':null,'text':'','flag':null,'day':null,'when':null,'price':null,"
            + "'nested':null}",
        foreign("arrow.orc"));
  }

  @Test
  void findsTheSheetAndTheTableInIt() {
    assertEquals(
        "{'id':1,'zip':'00123','day':'2024-02-29','when':'2024-02-29T13:45:01Z','amount':71.2833,"
            + "'paid':true,'note':'first'} "
            + "{'id':2,'zip':'98765','day':null,'when':null,'amount':null,'paid':false,'note':null}",
        foreign("report.xlsx"));
    Path report = Data.bundled("foreign/report.xlsx");
    assertEquals(
        List.of("Figures for the board"),
        sh.run("mlx ingest '%s' --sheet Cover --to csv", report).lines());
    sh.fails(3, "mlx ingest '" + report + "' --sheet Dta", "Did you mean 'Data'");
  }

  @Test
  void readsJsonWithDottedColumns() {
    String first = "{\"id\":1,\"user\":{\"zip\":\"123\",\"age\":30},\"tags\":[\"a\"]}";
    String second = "{\"user\":null,\"id\":2,\"late\":1e3}";
    String rows =
        "{'id':1,'user.zip':'123','user.age':30,'tags':'[\\'a\\']','late':null} "
            + "{'id':2,'user.zip':null,'user.age':null,'tags':null,'late':1000.0}";
    assertEquals(rows, reads.rows(first + "\n\n" + second + "\n"));
    assertEquals(rows, reads.rows("[\n" + first + ",\n" + second + "\n]"));
    reads.refuses(first + "\n{\"id\":}\n", "", "line 2", "malformed JSON");
    reads.refuses("[" + first + ",", "", "malformed JSON");
    assertEquals(rows, reads.rows(first + "\n{\"id\":\n" + second, "--bad-rows bad"));
    assertEquals("{\"id\":\n", sh.read("bad"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"t.csv.gz", "t.tsv.bz2", "t.jsonl.zst", "t.json", "t.xlsx", "t.parquet"})
  void readsWhatItWritesAndRefusesHalfOfIt(String name) {
    Path titanic = Data.bundled("titanic.csv");
    sh.run("mlx ingest '%s' -o %s", titanic, name);
    byte[] bytes = sh.bytes(name);
    sh.write("no-extension", bytes);
    assertEquals(sh.rows(titanic.toString()), sh.shown("no-extension"));
    sh.write("cut", Arrays.copyOf(bytes, bytes.length / 2));
    sh.fails(3, "mlx ingest cut -o out.parquet", "cut");
    assertFalse(sh.files().contains("out.parquet"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"k[1]", "my file", "12:30", "_under", ".hidden", "a%20b#c?", "{a,b}*"})
  void takesNamesLiterally(String stem) {
    sh.write("k1.csv", "a", "0");
    sh.write(stem + ".csv", "a", "1");
    sh.run("mlx ingest '%s.csv' -o '%s.parquet'", stem, stem);
    assertEquals(List.of("1"), sh.column(stem + ".parquet", "a"));
  }

  @Test
  void readsSeveralFilesInNameOrderByColumnName() {
    sh.write("d/2.csv", "b;a", "x;2.5");
    sh.write("d/1.csv", "a,b,c", "1,7,yes");
    sh.write("d/_SUCCESS", "");
    List<String> rows = List.of("_row,a,b,c,file", "1,1.0,\"7\",yes,d/1.csv", "2,2.5,x,,d/2.csv");
    for (String inputs : List.of("d", "'d/*.csv'", "d/2.csv d/1.csv")) {
      assertEquals(
          rows,
          sh.run("mlx ingest %s --source-column file --with-row --to csv", inputs)
              .says("d/2.csv: has no column c")
              .lines());
    }
    sh.fails(1, "mlx ingest 'd/*.tsv'", "no file matches");
  }

  @Test
  void joinsFormatsAndNumbersTheirRowsOn() {
    sh.write("b.csv", "y,x", "q,0.5");
    sh.write("source.csv", "x,y", "1,p");
    sh.run("mlx ingest source.csv -o a.parquet");
    assertEquals(
        List.of("_row,x,y", "1,1.0,p", "2,0.5,q"),
        sh.run("mlx show a.parquet b.csv --with-row --to csv").lines());
    assertEquals(
        List.of("_row,x,y", "1,1,p", "2,1,p"),
        sh.run("mlx show a.parquet a.parquet --with-row --to csv").lines());
  }

  @Test
  void readsPartitionedParquet() {
    sh.write("a.csv", "x", "1");
    byte[] part = sh.run("mlx ingest a.csv").bytes();
    sh.write("p/year=2013/city=New%20York/part-0.parquet", part);
    sh.write("p/year=2014/city=__HIVE_DEFAULT_PARTITION__/part-0.parquet", part);
    assertEquals(
        "{'x':1,'year':2013,'city':'New York'} {'x':1,'year':2014,'city':null}",
        Reads.json(sh.run("mlx show p --to jsonl")));
  }

  @Test
  void keepsARowNumberOnlyIfItIsOne() {
    assertEquals(
        "{'_row':3,'a':1} {'_row':8,'a':2}", reads.rows("_row,a\n3,1\n8,2\n", "--with-row"));
    assertEquals(
        "{'_row':1,'source_row':3,'a':1} {'_row':2,'source_row':3,'a':2}",
        reads.rows("_row,a\n3,1\n3,2\n", "--with-row"));
  }
}

package mlx.table;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.List;
import mlx.runtime.parse.Reading;
import mlx.table.connect.TableReader;
import mlx.table.read.ReadOptions;
import mlx.table.write.TableWriter;
import mlx.testing.Data;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A file for scoring is read as the training data was. */
class ScoringFileTest {
  private Reads reads;
  private String notes = "";

  @BeforeEach
  void start(@TempDir Path dir) {
    reads = new Reads(dir);
  }

  private String readLike(String training, String options, String batch, String... optional) {
    reads.sh.write("train", training);
    reads.sh.run("mlx ingest train -o train.parquet " + options);
    reads.sh.write("batch", batch);
    return read("batch", optional);
  }

  private String read(String batch, String... optional) {
    notes =
        reads.withEngine(
            engine -> {
              Reading reading =
                  TableReader.read(engine, List.of("train.parquet"), ReadOptions.DETECT)
                      .history()
                      .reading();
              Table table =
                  TableReader.read(
                      engine, List.of(batch), ReadOptions.DETECT.like(reading, List.of(optional)));
              TableWriter.write(engine, table, TableWriter.Destination.file("read.jsonl"));
            });
    return reads.sh.read("read.jsonl").strip().replace('"', '\'');
  }

  @Test
  void keepsTheTypesOfTraining() {
    assertEquals(
        "{'age':null,'ticket':'0123','n':2.5,'fare':7.0,'ok':true}",
        readLike(
            "ticket,age,n,fare,ok\nA5,22,1,7.25,yes", "", "age,ticket,n,fare,ok\n,0123,2.5,7,1"));
    assertEquals("", notes);
  }

  @Test
  void keepsItsMarkersAndConventions() {
    assertEquals(
        "{'country':'NA','colour':null}",
        readLike("country,colour\nUS,red\nNA,NA", "", "country,colour\nNA,NA"));
    assertEquals("{'a':null,'b':1}", readLike("a,b\n1,2", "--na -1", "a,b\n-1,1"));
    assertEquals(
        "{'x':1.234,'d':'2024-02-01'}",
        readLike("x\td\n0,5\t25/01/2024", "", "x\td\n1,234\t01/02/2024"));
  }

  @Test
  void keepsARowWithNoValues() {
    assertEquals(2, readLike("a,b,c,d\n1,2,3,4", "", "a,b,c,d\n,,,\n5,6,7,8").lines().count());
  }

  @Test
  void takesItsNames() {
    assertEquals("{'y':0,'n':5,'h':'12'}", readLike("1,4,ab\n0,3,cd", "--names y,n,h", "0,5,12"));
    assertEquals("{'n':5,'h':'ef'}", readLike("1,4,ab\n0,3,cd", "--names y,n,h", "5,ef", "y"));
    assertEquals(
        "{'b':4,'a':3}", readLike("First?,Second?\n1,2", "--names a,b", "Second?,First?\n4,3"));
  }

  @Test
  void leavesACellThatNoLongerFitsForTheModelToRead() {
    assertEquals("{'id':1,'age':'old'}", readLike("id,age\n1,22", "", "id,age\n1,old"));
  }

  @Test
  void readsForeignNumbersAsTheTextTheyWere() {
    reads.sh.write("train", "count,level", "x,a");
    reads.sh.run("mlx ingest train -o train.parquet");
    assertTrue(read(Data.bundled("foreign/pandas.parquet").toString()).contains("'count':'7'"));
  }
}

package mlx.table;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Where a header ends and the rows begin. */
class HeaderTest {
  private Reads reads;

  @BeforeEach
  void start(@TempDir Path dir) {
    reads = new Reads(dir);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "--names label,text"})
  void aFirstRowWhoseValueRecursAsALevelIsData(String options) {
    String content = "ok\tsee you at noon\njunk\twin a prize now\nok\tcall me\n";
    assertEquals(
        3, reads.ingest(content, options).says("no header", "'ok'", "--header").lines().size());
    assertEquals(2, reads.ingest(content, options + " --header").lines().size());
  }

  @Test
  void findsARareLevelFarDown() {
    String rows =
        IntStream.range(0, 900)
            .mapToObj(i -> "text " + i + "," + (i == 800 ? "rare" : "kind" + i % 5) + "\n")
            .collect(Collectors.joining());
    assertEquals(901, reads.ingest("first,rare\n" + rows, "").lines().size());
    assertEquals(900, reads.ingest("text,kind\n" + rows, "").lines().size());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "word,tag\nthe,det\nword,noun\nis,verb\nout,adv\nnow,adv\nthen,adv\n",
        "Pizza,Pasta\nPizza,\n,Pasta\nPizza,\n,Pasta\nPizza,\n,Pasta\n",
        ",colour\na,red\n,red\n,blue\nb,red\n,blue\n,red\n"
      })
  void aNameThatRecursAsNoLevelStaysAName(String content) {
    assertEquals(6, reads.ingest(content, "").doesNotSay("no header").lines().size());
  }

  @Test
  void warnsWhereNamesReplaceARowThatMayBeData() {
    reads
        .ingest("Ann,Oslo\nBob,Rome\n", "--names name,city")
        .says("warning", "'Ann'", "--no-header");
    reads.ingest("a,b\n1,2\n", "--names x,y").doesNotSay("warning");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "site,temp,rain\n,°C,mm\n",
        "site,temp,rain\n,°C,\n",
        "Readings\n\nsite,temp,rain\n-,°C,mm\n",
        "site,temp,rain\nWhere?,\"How warm, at noon?\",How wet?\n",
        "site,temp,rain\nWhere?,How warm?,How wet?\n{id 1},{id 2},{id 3}\n"
      })
  void leavesOutUnitsAndQuestionsUnderTheNames(String header) {
    assertEquals(
        "{'site':'a','temp':20.5,'rain':3} {'site':'b','temp':18.0,'rain':0}",
        Reads.json(
            reads
                .ingest(header + "a,20.5,3\nb,18,0\n", "")
                .says("part of the header", "--header-rows")));
  }

  @Test
  void joinsANameThatStandsOverSeveralColumnsToEach() {
    assertEquals(
        "{'region':'n','Sales 2019':1,'Sales 2020':2,'Costs 2019':3,'Costs 2020':4}",
        reads.rows("region,Sales,,Costs,\n,2019,2020,2019,2020\nn,1,2,3,4\ns,5,6,7,8\n")
            .split(" (?=\\{)", -1)[0]);
    assertEquals(
        "{'id':1,'Sales q1':2,'Sales q2':3}",
        reads.rows(",Sales,\nid,q1,q2\n1,2,3\n", "--header-rows 2"));
  }

  @Test
  void keepsARowThatMayBeDataAndNamesTheOption() {
    String content = "name,weight\nbob,unknown\nal,70\ncy,80\n";
    assertEquals(3, reads.ingest(content, "").says("'unknown'", "--header-rows").lines().size());
    assertEquals(
        "{'name':'al','weight':70} {'name':'cy','weight':80}",
        reads.rows(content, "--header-rows 2"));
    assertEquals(3, reads.ingest("a,b\nkg,m\n1,2\n3,4\n", "--header-rows 1").lines().size());
  }

  @Test
  void aWorkbookLosesItsUnitsToo() {
    reads.sh.write("t.csv", "temp,rain", "°C,mm", "20.5,3", "18,0");
    reads.sh.run("mlx ingest t.csv --header-rows 1 -o t.xlsx");
    assertEquals(
        "{'temp':20.5,'rain':3} {'temp':18.0,'rain':0}",
        Reads.json(
            reads.sh.run(
                "mlx ingest t.xlsx --header-rows 2 --type temp=number --type rain=integer --to jsonl")));
  }
}

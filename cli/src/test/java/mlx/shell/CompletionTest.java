package mlx.shell;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.List;
import mlx.testing.Workdir;
import org.jline.reader.Candidate;
import org.jline.reader.CompletingParsedLine;
import org.jline.reader.Parser;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CompletionTest {
  @TempDir Path dir;
  private ColumnTracker table;

  @BeforeEach
  void writeTables() {
    Workdir sh = new Workdir(dir);
    sh.write("people.csv", "age,annual pay,sex");
    sh.write("more/pets.csv", "animal,legs");
    table = new ColumnTracker(file -> List.of(sh.read(file.toString()).strip().split(",")));
  }

  /** What Tab offers at the caret for a word that starts as {@code start}. */
  private String offered(String line, String start) {
    return String.join(
        ";",
        new Completion(() -> dir, table)
            .at(line.replace("^", ""), line.indexOf('^')).stream()
                .map(Candidate::value)
                .filter(value -> value.startsWith(start))
                .sorted()
                .toList());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      commentCharacter = '%',
      quoteCharacter = '"',
      textBlock =
          """
          in^                                                  # in       # index;ingest;inspect
          show people.csv|mlx tr^                              # tr       # train
          split --str^                                         # --str    # --stratify
          show --to t^                                         # t        # tsv
          show ^                                               # ""       # more/;people.csv
          show people.csv > more/^                             # more     # more/pets.csv
          split people.csv --stratify ^                        # a        # age;annual pay
          split --stratify a^ more/pets.csv                    # a        # animal
          split < more/pets.csv -o people.csv --key ^          # a        # animal
          recode people.csv --keep sex,^                       # sex,     # sex,`annual pay`;sex,age;sex,sex
          recode people.csv --where 'age > 1 and s^            # age > 1 and s # age > 1 and sex
          recode people.csv --set 'adult = 1' | split --key ^  # ad       # adult
          recode people.csv --rename sex=s --drop age|split --key ^ # ""  # annual pay;s
          show people.csv; split more/pets.csv --key ^         # ""       # animal;legs
          """)
  void offersWhatFitsThePlace(String line, String start, String expected) {
    assertEquals(expected, offered(line, start));
  }

  @Test
  void fallsBackOnTheLastTableThatWasUsed() {
    assertEquals("", offered("train --target ^", ""));

    table.remember("show more/pets.csv | head", dir);

    assertEquals("animal;legs", offered("train --target ^", ""));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      commentCharacter = '%',
      quoteCharacter = '~',
      textBlock =
          """
          show a  # a\\ \\$\\(b\\)\\'s
          show 'a # 'a $(b)'\\''s'
          show "a # "a \\$(b)'s"
          """)
  void aCompletedNameStaysOneLiteralWord(String line, String expected) {
    CompletingParsedLine parsed =
        (CompletingParsedLine)
            new LineParser().parse(line, line.length(), Parser.ParseContext.COMPLETE);

    assertEquals(expected, parsed.escape("a $(b)'s", true).toString());
  }
}

package mlx.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;
import mlx.testing.Result;
import mlx.testing.Workdir;
import mlx.testing.Zips;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Workbooks as writers other than Excel leave them, spelt out from ECMA-376. */
class WorkbookTest {
  private static final String STYLES =
      """
      <styleSheet><numFmts><numFmt numFmtId="164" formatCode="[Red][h]:mm"/></numFmts>
      <cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
      <cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="22"/><xf numFmtId="46"/>
      <xf numFmtId="164"/><xf numFmtId="20"/></cellXfs></styleSheet>""";

  private final Map<String, String> parts = new HashMap<>();
  private Workdir sh;

  @BeforeEach
  void start(@TempDir Path dir) {
    sh = new Workdir(dir);
    parts.put("[Content_Types].xml", "<Types/>");
    parts.put("xl/styles.xml", STYLES);
    parts.put(
        "xl/workbook.xml",
        """
        <workbook xmlns:r="http://purl.oclc.org/ooxml/officeDocument/relationships">
        <sheets><sheet name="S" r:id="a"/></sheets><calcPr fullCalcOnLoad="1"/></workbook>""");
    parts.put(
        "xl/_rels/workbook.xml.rels",
        "<Relationships><Relationship Id='a' Target='worksheets/s.xml'/></Relationships>");
  }

  private static String text(String text) {
    return "<c t='inlineStr'><is><t>" + text + "</t></is></c>";
  }

  private static String number(int style, double value) {
    return "<c s='" + style + "'><v>" + value + "</v></c>";
  }

  /** Reads a sheet with the columns id and x, in which no row or cell says where it is. */
  private Result read(String after, String... cellsOfX) {
    StringBuilder rows = new StringBuilder("<row>" + text("id") + text("x") + "</row>");
    for (int i = 0; i < cellsOfX.length; i++) {
      rows.append("<row>").append(number(0, i + 1)).append(cellsOfX[i]).append("</row>");
    }
    parts.put(
        "xl/worksheets/s.xml",
        "<worksheet><sheetData>" + rows + "</sheetData>" + after + "</worksheet>");
    Zips.write(
        sh.path("t.xlsx"),
        parts.entrySet().stream()
            .collect(Collectors.toMap(Map.Entry::getKey, part -> part.getValue().getBytes(UTF_8))));
    return sh.run("mlx show t.xlsx --to csv");
  }

  private static void assertRows(String expected, Result result) {
    assertEquals("id,x " + expected, String.join(" ", result.lines()));
  }

  @Test
  void needsNeitherPositionsNorStyles() {
    parts.remove("xl/styles.xml");
    Result result = read("", number(0, 2.5), number(1, 4));
    assertRows("1,2.5 2,4.0", result);
    assertEquals("", result.err());
  }

  @Test
  void joinsStyledTextAndLeavesOutItsPhoneticGuide() {
    parts.put(
        "xl/sharedStrings.xml",
        "<sst><si><r><t>東</t></r><r><t>京</t></r><rPh><t>とうきょう</t></rPh></si><si><t>b</t></si></sst>");
    assertRows("1,東京 2,b", read("", "<c t='s'><v>0</v></c>", "<c t='s'><v>1</v></c>"));
  }

  @Test
  void aMergedCellHasItsValueInEachOfItsRows() {
    String merges = "<mergeCells><mergeCell ref='B2:B4'/><mergeCell ref='B6:C6'/></mergeCells>";
    assertRows(
        "1,north 2,north 3,north 4, 5,south",
        read(merges, text("north"), "", "<c/>", "", text("south"))
            .says("filled 2 cells", "1 cell merged across"));
  }

  @Test
  void durationsAreHoursWhateverTheirLength() {
    assertRows(
        "1,6 2,36 3,48 4,-12",
        read("", number(3, 0.25), number(3, 1.5), number(4, 2), number(4, -0.5)).says("hours"));
    assertRows("1,06:00:00 2,36:00:00", read("", number(5, 0.25), number(5, 1.5)));
  }

  @Test
  void readsTheLastSecondOfTheCalendar() {
    assertRows(
        "1,9999-12-31 23:59:59 2,2020-01-25 12:00:00",
        read("", number(2, 2_958_466 - 1.0 / 86_400), number(2, 43_855.5)));
  }

  @Test
  void readsDatesThatAreStoredAsText() {
    String cell = "<c t='d' s='%d'><v>%s</v></c>";
    assertRows(
        "1,2024-01-25 2,2024-02-29",
        read("", cell.formatted(1, "2024-01-25T00:00:00.000Z"), cell.formatted(1, "2024-02-29")));
    assertRows("1,2024-01-25 10:30:00", read("", cell.formatted(2, "2024-01-25T10:30:00")));
  }

  @Test
  void warnsOfFormulasThatWereNeverCalculated() {
    String formula = "<c><f>A2*2</f>%s</c>";
    assertRows(
        "1,2 2, 3,",
        read("", formula.formatted("<v>2</v>"), formula.formatted("<v/>"), formula.formatted(""))
            .says("warning", "2 formulas, the first in row 3"));
    read("", formula.formatted("<v>0</v>"), formula.formatted("<v>0</v>"))
        .says("every formula has 0");
    read("", formula.formatted("<v>0</v>"), "<c t='str'><f>\"\"</f><v/></c>").doesNotSay("warning");
  }
}

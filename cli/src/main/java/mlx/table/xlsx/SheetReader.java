package mlx.table.xlsx;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import mlx.core.Notes;
import mlx.runtime.common.Words;
import mlx.table.infer.Kinds;
import org.jspecify.annotations.Nullable;

/** Reads the rows of one sheet, and keeps count of the cells that need a word to the user. */
final class SheetReader implements Closeable {
  private static final int SHEET_COLUMNS = 16_384;
  private static final Pattern ESCAPE = Pattern.compile("_x(\\p{XDigit}{4})_");

  private final WorkbookParts book;
  private final XmlPart xml;
  private int number;
  private long formulas;
  private long zeroResults;
  private long noResults;
  private int firstWithNoResult;
  private boolean durations;

  SheetReader(WorkbookParts book, WorkbookParts.Sheet sheet) throws IOException {
    this.book = book;
    this.xml = book.open(sheet.part());
  }

  /** The column of a reference such as B7, from 0. */
  static int column(String reference) {
    int column = 0;
    for (int i = 0;
        i < reference.length() && reference.charAt(i) >= 'A' && column <= SHEET_COLUMNS;
        i++) {
      column = column * 26 + Character.toUpperCase(reference.charAt(i)) - 'A' + 1;
    }
    return column - 1;
  }

  /** The next row below {@code above} that is not blank, or null at the end. */
  @Nullable SheetRow next(int above) throws IOException {
    while (xml.next("row")) {
      number = xml.attribute("r").isEmpty() ? number + 1 : Integer.parseInt(xml.attribute("r"));
      SheetRow row = number > above ? row() : null;
      if (row != null && !row.fields().isEmpty()) {
        return row;
      }
    }
    return null;
  }

  private SheetRow row() throws IOException {
    List<String> fields = new ArrayList<>();
    BitSet quoted = new BitSet();
    int column = -1;
    int used = 0;
    while (xml.nextWithin("row")) {
      if (!xml.is("c")) {
        continue;
      }
      column = xml.attribute("r").isEmpty() ? column + 1 : column(xml.attribute("r"));
      if (column < 0 || column >= SHEET_COLUMNS) {
        throw new IOException("row " + number + " has a cell outside the sheet");
      }
      String type = xml.attribute("t");
      String text = cell(type);
      if (!text.isEmpty()) {
        fields.addAll(Collections.nCopies(Math.max(0, column + 1 - fields.size()), ""));
        fields.set(column, text);
        boolean typed = type.equals("s") || type.equals("str") || type.equals("inlineStr");
        quoted.set(column, typed && text.length() < 40 && (Kinds.of(text) & Kinds.NUMBER) != 0);
        used = text.isBlank() ? used : Math.max(used, column + 1);
      }
    }
    return new SheetRow(number, fields.subList(0, used), quoted);
  }

  /** The cell's value as a field of delimited text; for a formula, its last result. */
  private String cell(String type) throws IOException {
    int style = xml.attribute("s").isEmpty() ? 0 : Integer.parseInt(xml.attribute("s"));
    CellFormat format = style < book.formats.size() ? book.formats.get(style) : CellFormat.GENERAL;
    String value = null;
    boolean formula = false;
    while (xml.nextWithin("c")) {
      formula |= xml.is("f");
      value = xml.is("v") ? xml.text() : xml.is("is") ? xml.richText() : value;
    }
    boolean absent = value == null || (value.isEmpty() && !type.equals("str"));
    if (formula) {
      formulas++;
      zeroResults += "0".equals(value) ? 1 : 0;
      if (absent && noResults++ == 0) {
        firstWithNoResult = number;
      }
    }
    if (value == null || absent) {
      return "";
    }
    return switch (type) {
      case "s" -> unescape(book.strings.get(Integer.parseInt(value.strip())));
      case "b" -> String.valueOf(value.equals("1") || value.equalsIgnoreCase("true"));
      case "d" -> format.text(value);
      case "", "n" -> number(value, format);
      default -> unescape(value);
    };
  }

  private String number(String value, CellFormat format) {
    durations |= format.elapsed();
    try {
      return format.text(Double.parseDouble(value), book.from1904);
    } catch (NumberFormatException e) {
      return value;
    }
  }

  private static String unescape(String text) {
    return text.contains("_x")
        ? ESCAPE
            .matcher(text)
            .replaceAll(
                found ->
                    Matcher.quoteReplacement(
                        Character.toString(Integer.parseInt(found.group(1), 16))))
        : text;
  }

  /** Says where the rows that were read differ from what Excel shows. */
  void report(String place, Notes notes) {
    String remedy = "; open the workbook in a spreadsheet and save it, to work them out";
    if (noResults > 0) {
      notes.warn(
          "%s: no result is stored for %s, the first in row %d, so they are missing%s"
              .formatted(place, Words.count(noResults, "formula"), firstWithNoResult, remedy));
    } else if (book.calculatesOnLoad && formulas > 0 && zeroResults == formulas) {
      notes.warn(
          place + ": every formula has 0 for its result, as when none was calculated" + remedy);
    }
    if (durations) {
      notes.note(place + ": read durations as numbers of hours");
    }
  }

  @Override
  public void close() throws IOException {
    xml.close();
  }
}

package mlx.table.write;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import mlx.core.Iterators;
import mlx.runtime.column.Batch;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.common.MlxException;
import mlx.runtime.parse.BooleanSpelling;
import mlx.spark.SparkTypes;
import mlx.table.Cells;
import mlx.table.Columns;
import mlx.table.Table;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.StructField;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.jspecify.annotations.Nullable;

/** Writes a table as an Excel workbook. Text is always a text cell, never a formula. */
final class WorkbookOutput {
  private static final int MAX_CHARACTERS = 32_767;

  /** Excel keeps 15 digits of a number, and has no days before March 1900 that others agree on. */
  private static final long MAX_EXACT = 999_999_999_999_999L;

  private static final LocalDate FIRST_DAY = LocalDate.of(1900, 3, 1);

  /** What XML cannot hold, and text that would be taken for the escape of it. */
  private static final Pattern UNWRITABLE =
      Pattern.compile("[\\x00-\\x08\\x0b-\\x1f\\ufffe\\uffff]|_(?=x\\p{XDigit}{4}_)");

  private final Worksheet sheet;
  private final String name;
  private final StructField[] fields;
  private final List<BooleanSpelling> spellings;
  private int rows;

  private WorkbookOutput(Worksheet sheet, Table table, int[] shown, String name) {
    this.sheet = sheet;
    this.name = name;
    this.fields = SparkTypes.only(table.schema(), shown).fields();
    this.spellings = Arrays.stream(shown).mapToObj(table::booleanSpelling).toList();
  }

  /** Returns the number of rows. */
  static long write(Table table, TableWriter.Destination to, Path path) throws IOException {
    int[] shown = Columns.shown(table.schema(), to.withRow());
    long count = table.count();
    if (count >= Worksheet.MAX_ROWS || shown.length > Worksheet.MAX_COLS) {
      throw MlxException.badData(
          to.name() + ": a sheet holds at most 1,048,575 rows and 16,384 columns",
          "Write CSV or Parquet instead.");
    }
    try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(path))) {
      Workbook workbook = new Workbook(out, "mlx", "1.0");
      WorkbookOutput output =
          new WorkbookOutput(workbook.newWorksheet("Sheet1"), table, shown, to.name());
      output.header();
      table.batches(shown).forEach(Iterators::toList, output::append);
      workbook.finish();
    }
    return count;
  }

  private void header() {
    sheet.freezePane(0, 1);
    for (int column = 0; column < fields.length; column++) {
      text(column, fields[column].name());
      sheet.style(0, column).bold().set();
      if (SparkTypes.kind(fields[column].dataType()) == ColumnType.TIMESTAMP) {
        sheet.width(column, 20);
      }
    }
  }

  /** The cell's value, or its text where Excel would change the value. */
  private @Nullable Object cell(Column column, int row, int i) {
    DataType type = fields[i].dataType();
    Object cell = Cells.value(column, row, type);
    if (cell instanceof Boolean truth && !spellings.get(i).yes().equalsIgnoreCase("true")) {
      return spellings.get(i).spell(truth);
    }
    boolean inexact =
        (cell instanceof Long whole && (whole > MAX_EXACT || whole < -MAX_EXACT))
            || (cell instanceof Double real
                && (real.isInfinite()
                    || (type instanceof DecimalType && Math.abs(real) > MAX_EXACT)))
            || (cell instanceof LocalDate day && day.isBefore(FIRST_DAY))
            || (cell instanceof Instant time
                && LocalDate.ofInstant(time, ZoneOffset.UTC).isBefore(FIRST_DAY));
    return inexact ? Cells.text(column, row, type) : cell;
  }

  private boolean append(List<Batch> batches) {
    for (Batch batch : batches) {
      for (int row = 0; row < batch.rows(); row++) {
        rows++;
        for (int column = 0; column < fields.length; column++) {
          put(column, cell(batch.column(column), row, column));
        }
      }
      try {
        sheet.flush();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return true;
  }

  private void put(int column, @Nullable Object cell) {
    if (cell instanceof Number number) {
      sheet.value(rows, column, number);
    } else if (cell instanceof Boolean truth) {
      sheet.value(rows, column, truth);
    } else if (cell instanceof LocalDate day) {
      sheet.value(rows, column, day);
      sheet.style(rows, column).format("yyyy-mm-dd").set();
    } else if (cell instanceof Instant time) {
      sheet.value(rows, column, LocalDateTime.ofInstant(time, ZoneOffset.UTC));
      sheet.style(rows, column).format("yyyy-mm-dd hh:mm:ss").set();
    } else if (cell != null) {
      text(column, cell.toString());
    }
  }

  private void text(int column, String text) {
    if (text.length() > MAX_CHARACTERS) {
      throw MlxException.badData(
          name
              + ", row "
              + rows
              + ", column '"
              + fields[column].name()
              + "': a cell holds at most 32,767 characters",
          "Shorten the text, or write CSV or Parquet instead.");
    }
    String escaped =
        UNWRITABLE
            .matcher(text)
            .replaceAll(
                found -> String.format(Locale.ROOT, "_x%04X_", (int) found.group().charAt(0)));
    sheet.value(rows, column, escaped);
  }
}

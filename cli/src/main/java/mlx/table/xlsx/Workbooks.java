package mlx.table.xlsx;

import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Collections;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import mlx.core.Context;
import mlx.runtime.common.Labels;
import mlx.runtime.common.MlxException;
import mlx.runtime.parse.Dates;
import mlx.table.Cells;
import mlx.table.Limits;
import mlx.table.Names;
import mlx.table.read.Input;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.jspecify.annotations.Nullable;

/** Opens Excel workbooks within the limits, and spells their cells as text. */
final class Workbooks {
  private static final Pattern ESCAPE = Pattern.compile("_x(\\p{XDigit}{4})_");

  /** The parts of a number format that are not codes: quoted text, escapes, colours and locales. */
  private static final Pattern DECORATION =
      Pattern.compile("\"[^\"]*\"|[\\\\_*].|\\[[^]]*]|(?i)general");

  private static final int LAST_DAY = 2_958_465;

  private Workbooks() {}

  static ReadableWorkbook open(Input input) throws IOException {
    return new ReadableWorkbook(input.path().toFile(), new ReadingOptions(true, true));
  }

  /** Refuses a zip that is no workbook, or that unpacks to too much, whatever sizes it declares. */
  static void check(Input input, Context context) throws IOException {
    try (ZipFile zip = ZipFile.builder().setPath(input.path()).get()) {
      if (zip.getEntry("[Content_Types].xml") == null) {
        throw zip.getEntry("model.json") != null
            ? MlxException.badData(
                input.name() + ": is a model, not a table",
                "Give a model with -m, or look at it with mlx inspect.")
            : MlxException.badData(
                input.name() + ": a zip archive, but not an xlsx workbook",
                "Unpack it, as in: unzip -p FILE | mlx ingest");
      }
      long left = Limits.UNPACKED_BYTES;
      for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
        boolean held =
            !entry.getName().contains("worksheets/")
                && entry.getName().endsWith(".xml")
                && !entry.getName().contains("pivotCache");
        long limit = held ? Math.min(left, Limits.SHARED_TEXT_BYTES) : left;
        if (entry.getSize() > limit) {
          throw tooLarge(input);
        }
        try (InputStream in = zip.getInputStream(entry)) {
          left -= measure(in, limit, input, context);
        }
      }
    }
  }

  private static long measure(InputStream in, long limit, Input input, Context context)
      throws IOException {
    byte[] buffer = new byte[1 << 16];
    long size = 0;
    long lastTag = 0;
    for (int read; (read = in.read(buffer)) >= 0; ) {
      context.checkCancelled();
      size += read;
      for (int i = 0; i < read && lastTag < size; i++) {
        lastTag = buffer[i] == '<' ? size : lastTag;
      }
      if (size > limit) {
        throw tooLarge(input);
      } else if (size - lastTag > Limits.RECORD_BYTES) {
        throw Limits.recordTooLong(input.name());
      }
    }
    return size;
  }

  private static MlxException tooLarge(Input input) {
    return Limits.exceeded(
        input.name(),
        "an unpacked size of more than "
            + Limits.mebibytes(Limits.UNPACKED_BYTES)
            + ", or "
            + Limits.mebibytes(Limits.SHARED_TEXT_BYTES)
            + " of text,",
        "Save the sheet as CSV.");
  }

  /** The cell's value as a field of delimited text; for a formula, its last result. */
  static String text(@Nullable Cell cell, boolean from1904) {
    Object value = cell == null || cell.getType() == CellType.EMPTY ? null : cell.getValue();
    if (cell == null || value == null) {
      return "";
    } else if (value instanceof BigDecimal number) {
      return number(number.doubleValue(), cell, from1904);
    }
    String text = value.toString();
    return text.contains("_x")
        ? ESCAPE
            .matcher(text)
            .replaceAll(
                found ->
                    Matcher.quoteReplacement(
                        Character.toString(Integer.parseInt(found.group(1), 16))))
        : text;
  }

  private static String number(double value, Cell cell, boolean from1904) {
    String format = cell.getDataFormatString();
    int id = Objects.requireNonNullElse(cell.getDataFormatId(), 0);
    String codes =
        format == null || id == 0 ? "" : Names.fold(DECORATION.matcher(format).replaceAll(""));
    boolean builtInDay =
        (id >= 14 && id <= 17) || id == 22 || (id >= 27 && id <= 36) || (id >= 50 && id <= 58);
    boolean day = builtInDay || codes.contains("y") || codes.contains("d") || codes.contains("mmm");
    boolean time = (id >= 18 && id <= 22) || codes.contains("h") || codes.contains("s");
    if (value < 0 || value > LAST_DAY || !(day || (time && value < 1))) {
      // A format such as 00000 is how a spreadsheet keeps the zeros of a postcode.
      boolean padded = codes.length() > 1 && value >= 0 && codes.chars().allMatch(c -> c == '0');
      String plain = Labels.of(value);
      return padded && value == Math.rint(value)
          ? "0".repeat(Math.max(0, codes.length() - plain.length())) + plain
          : plain;
    }
    LocalDateTime moment = Dates.ofSerial(value, from1904);
    if (!day) {
      return DateTimeFormatter.ISO_LOCAL_TIME.format(moment);
    }
    return !time && value == Math.rint(value)
        ? moment.toLocalDate().toString()
        : Cells.text(moment.toInstant(ZoneOffset.UTC));
  }
}

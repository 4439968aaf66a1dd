package mlx.table.xlsx;

import java.io.IOException;
import java.io.InputStream;
import java.util.Collections;
import mlx.core.Context;
import mlx.runtime.common.MlxException;
import mlx.table.Limits;
import mlx.table.read.Input;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;

/** Holds Excel workbooks to the limits. */
final class Workbooks {
  private Workbooks() {}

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
}

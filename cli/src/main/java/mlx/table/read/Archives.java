package mlx.table.read;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;

/** Zip archives that hold one table. A workbook is a zip too, and is left as it is. */
public final class Archives {
  private static final Pattern WORKBOOK_PART =
      Pattern.compile("\\[Content_Types]\\.xml|_rels/\\.rels|xl/work|docProps/");
  private static final Pattern BOOKKEEPING =
      Pattern.compile("__MACOSX/.*|(.*/)?(\\.[^/]*|Thumbs\\.db|desktop\\.ini)");

  private Archives() {}

  /** Whether a file's first bytes, read as Latin-1, start a zip and name no part of a workbook. */
  public static boolean mayBeArchive(String head) {
    return head.startsWith("PK\003\004") && !WORKBOOK_PART.matcher(head).find();
  }

  /** The archive's one file, unpacked to {@code copy}; or the input itself, if it is a workbook. */
  public static Input unpack(Input archive, Path copy) {
    try (ZipFile zip = ZipFile.builder().setPath(archive.path()).get()) {
      List<ZipArchiveEntry> files =
          Collections.list(zip.getEntries()).stream()
              .filter(
                  entry -> !entry.isDirectory() && !BOOKKEEPING.matcher(entry.getName()).matches())
              .toList();
      List<String> names = files.stream().map(ZipArchiveEntry::getName).toList();
      if (names.stream().anyMatch(WORKBOOK_PART.asPredicate())) {
        return archive;
      }
      requireOne(archive, names);
      if (!zip.canReadEntryData(files.get(0))) {
        throw MlxException.badData(
            archive.name() + ": a zip with a password, or packed in a way that mlx does not read",
            "Unzip it first.");
      }
      try (CheckedInputStream in =
          new CheckedInputStream(zip.getInputStream(files.get(0)), new CRC32())) {
        Files.copy(in, copy);
        if (in.getChecksum().getValue() != files.get(0).getCrc()) {
          throw new IOException("its checksum is wrong");
        }
      }
      return archive.at(copy);
    } catch (IOException e) {
      throw archive.unreadable(e);
    }
  }

  private static void requireOne(Input archive, List<String> names) {
    if (names.contains("mimetype") && names.contains("content.xml")) {
      throw MlxException.badData(
          archive.name() + ": an OpenDocument file, which mlx does not read",
          "Save it as .xlsx or CSV.");
    } else if (names.size() != 1) {
      throw MlxException.badData(
          "%s: a zip of %s, where one is needed%s"
              .formatted(
                  archive.name(),
                  Words.count(names.size(), "file"),
                  names.isEmpty() ? "" : ": " + Words.list(names)),
          "Unzip it and name the files to read, or pipe one in with unzip -p.");
    }
  }
}

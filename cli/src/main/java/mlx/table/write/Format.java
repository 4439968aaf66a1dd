package mlx.table.write;

import java.util.Locale;
import java.util.Set;
import mlx.runtime.common.MlxException;
import mlx.table.read.Compression;

/** The formats that a table can be written in. */
public enum Format {
  PARQUET,
  CSV,
  TSV,
  JSONL,
  /** One array of objects. */
  JSON,
  XLSX;

  private static final Set<String> FOREIGN =
      Set.of("orc", "xls", "ods", "avro", "feather", "arrow", "zip", "png", "svg", "html", "mlx");

  /** The format that a file's extension asks for, which is Parquet unless it says otherwise. */
  public static Format of(String file) {
    String extension = Compression.extensionUnder(file);
    if (FOREIGN.contains(extension)) {
      throw MlxException.usage(
          file + ": a table cannot be written as ." + extension,
          "Use .parquet, .csv, .tsv, .jsonl, .json or .xlsx, or give --to.");
    }
    return switch (extension) {
      case "csv" -> CSV;
      case "tsv", "tab", "txt" -> TSV;
      case "jsonl", "ndjson" -> JSONL;
      case "json" -> JSON;
      case "xlsx" -> XLSX;
      default -> PARQUET;
    };
  }

  /** The name in options, and the extension. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}

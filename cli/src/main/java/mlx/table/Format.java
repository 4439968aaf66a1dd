package mlx.table;

import java.util.Locale;

/** The formats that a table can be written in. */
public enum Format {
  PARQUET,
  CSV,
  TSV,
  JSONL;

  /** The name in options, and the extension. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}

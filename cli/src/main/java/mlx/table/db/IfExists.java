package mlx.table.db;

import java.util.Locale;

/** What a write does to a table that the database has already. */
public enum IfExists {
  FAIL,
  REPLACE,
  APPEND;

  /** The name in options. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}

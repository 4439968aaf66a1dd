package mlx.table;

import org.jspecify.annotations.Nullable;

/** What overrides detection when a table is read. */
public record ReadOptions(@Nullable Reading like) {
  /** Detect everything. */
  public static final ReadOptions DETECT = new ReadOptions(null);

  /** The same options, falling back on the types, markers and names of an earlier reading. */
  public ReadOptions like(Reading earlier) {
    return new ReadOptions(earlier);
  }
}

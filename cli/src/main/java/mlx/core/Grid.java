package mlx.core;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A small table of results, ready to print or to write. A cell is a String, Long, Integer, Double,
 * Boolean, LocalDate, Instant or null.
 */
public record Grid(List<String> columns, List<List<@Nullable Object>> rows) {
  /** Starts a grid with these column names. */
  public static Builder of(String... columns) {
    return of(List.of(columns));
  }

  /** Starts a grid with these column names. */
  public static Builder of(List<String> columns) {
    return new Builder(columns);
  }

  /** Collects a grid's rows. */
  public static final class Builder {
    private final List<String> columns;
    private final List<List<@Nullable Object>> rows = new ArrayList<>();

    private Builder(List<String> columns) {
      this.columns = List.copyOf(columns);
    }

    /** Adds a row with one cell for each column. */
    public Builder row(@Nullable Object... cells) {
      if (cells.length != columns.size()) {
        throw new IllegalArgumentException(cells.length + " cells for " + columns);
      }
      rows.add(Collections.unmodifiableList(Arrays.asList(cells.clone())));
      return this;
    }

    public Grid build() {
      return new Grid(columns, List.copyOf(rows));
    }
  }
}

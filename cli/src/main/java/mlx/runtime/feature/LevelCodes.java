package mlx.runtime.feature;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import mlx.score.CellReader;
import org.apache.spark.sql.catalyst.InternalRow;

/** Finds the position of a column's values among levels, spelling each distinct value only once. */
public final class LevelCodes {
  private static final int REMEMBERED = 10_000;

  private final CellReader cells;
  private final Map<String, Integer> byLabel = new HashMap<>();
  private final Map<Object, Integer> byKey = new HashMap<>();
  private final int other;

  public LevelCodes(CellReader cells, List<String> levels) {
    this.cells = cells;
    this.other = levels.size();
    for (int code = 0; code < levels.size(); code++) {
      byLabel.put(levels.get(code), code);
    }
  }

  /** The value's position, the number of levels if it is none of them, or NaN if it is missing. */
  public double of(InternalRow row) {
    Object key = cells.key(row);
    if (key == null) {
      return Double.NaN;
    }
    Integer code = byKey.get(key);
    if (code == null) {
      code = byLabel.getOrDefault(CellReader.label(key), other);
      if (byKey.size() < REMEMBERED) {
        byKey.put(CellReader.keep(key), code);
      }
    }
    return code;
  }
}

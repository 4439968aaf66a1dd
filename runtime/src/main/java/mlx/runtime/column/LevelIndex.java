package mlx.runtime.column;

import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import mlx.runtime.common.Labels;
import mlx.runtime.common.Words;
import org.jspecify.annotations.Nullable;

/**
 * Finds the position of values among the levels of training. A value that is none of them is taken
 * for the level that it differs from only in spelling, where there is exactly one.
 */
public final class LevelIndex implements Serializable {
  private static final int AMBIGUOUS = -1;

  private final List<String> levels;
  private final Finding unlisted;
  private final boolean exactOnly;
  private final Map<String, Integer> positions = new HashMap<>();
  private transient volatile @Nullable Map<String, Integer> byMeaning;

  /**
   * An index of these levels.
   *
   * @param pooled whether training had levels too rare to list, so that others are no surprise
   * @param exactOnly whether a value must be spelt as its level is
   */
  public LevelIndex(List<String> levels, boolean pooled, boolean exactOnly) {
    this.levels = List.copyOf(levels);
    this.unlisted = pooled ? Finding.RARE : Finding.UNSEEN;
    this.exactOnly = exactOnly;
    for (int code = 0; code < levels.size(); code++) {
      positions.putIfAbsent(levels.get(code), code);
    }
  }

  /** Each row's position, the number of levels if it has none, or NaN if it is missing. */
  public NumberColumn codes(Column values, Reporter reporter) {
    return (NumberColumn) values.map(ColumnType.NUMBER, reporter, this::code);
  }

  private Object code(Object cell) {
    String label = Labels.of(cell);
    Integer code = positions.get(label);
    if (code != null) {
      return code;
    }
    int alike = exactOnly ? AMBIGUOUS : respelt(label);
    return alike == AMBIGUOUS
        ? unlisted.about(levels.size(), Words.quote(label) + " was not seen in training")
        : Finding.MATCHED.about(
            alike, Words.quote(label) + " as " + Words.quote(levels.get(alike)));
  }

  /** The position of the one level that means the same as the label, or -1. */
  public int respelt(String label) {
    Map<String, Integer> known = byMeaning;
    if (known == null) {
      known = new HashMap<>();
      for (int code = 0; code < levels.size(); code++) {
        known.merge(Labels.meaning(levels.get(code)), code, (one, other) -> AMBIGUOUS);
      }
      byMeaning = known;
    }
    return known.getOrDefault(Labels.meaning(label), AMBIGUOUS);
  }
}

package mlx.stats;

import java.util.regex.Pattern;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;

/** The one rule for what is an identifier or free text: describe warns, and train leaves it out. */
public enum Uniqueness {
  ORDINARY,
  IDENTIFIER,
  FREE_TEXT;

  /** Up to this many levels, a category keeps them all. */
  public static final int ALL_LEVELS = 256;

  /** A level with this many rows is common. */
  public static final int COMMON = 10;

  private static final int FEW_LEVELS = 20;
  private static final int ROWS_TO_KNOW_A_COUNTER = 100;
  private static final int WORDS_OF_FREE_TEXT = 4;
  private static final Pattern IDENTIFIER_NAME =
      Pattern.compile(
          "(?i:(.*[\\W_])?(id|key|uuid|index|serial|no|nr|number)|id[\\W_].*|unnamed.*|row.?(id|num\\w*)?)|.*[a-z](Id|ID|Key|No|Number)");

  /** Whether the column is whole numbers under a name such as id, so that they must be counted. */
  public static boolean isNamedAsIdentifier(Field field) {
    return field.type() == ColumnType.INTEGER && IDENTIFIER_NAME.matcher(field.name()).matches();
  }

  /**
   * Judges a column.
   *
   * @param category whether its values are levels, and not amounts
   * @param alone whether it is the only column to learn from, so that a count of rows is a trend
   */
  public static Uniqueness of(ColumnSketch column, boolean category, boolean alone) {
    long rows = column.present();
    boolean unique =
        (category || isNamedAsIdentifier(column.field()))
            && rows > 3
            && column.values().allDiffer(rows);
    if (!category) {
      unique |= column.countsRows() && rows >= ROWS_TO_KNOW_A_COUNTER && !alone;
      return unique ? IDENTIFIER : ORDINARY;
    }
    unique |=
        column.distinct() > FEW_LEVELS
            && 2 * column.distinct() > rows
            && 10 * column.values().rowsOfRarerThan(COMMON) > 9 * rows;
    if (column.entries() >= WORDS_OF_FREE_TEXT * rows
        && (unique || column.distinct() > ALL_LEVELS)) {
      return FREE_TEXT;
    }
    return unique ? IDENTIFIER : ORDINARY;
  }
}

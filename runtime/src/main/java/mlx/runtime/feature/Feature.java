package mlx.runtime.feature;

import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import org.jspecify.annotations.Nullable;

/**
 * One input of a learner, taken from one prepared column. A date gives several.
 *
 * @param part what is taken from a date or timestamp
 * @param levels a category's values, in the order of their codes; any other has the next code
 * @param pooled whether training had levels too rare to list, so that others are no surprise
 * @param size how many slots the feature takes: a sparse column's length, or else 1
 * @param hadMissing whether training had missing values
 */
public record Feature(
    String column,
    ColumnType type,
    Kind kind,
    @Nullable DatePart part,
    List<String> levels,
    boolean pooled,
    int size,
    boolean hadMissing)
    implements Serializable {

  /** How a learner must treat the values. */
  public enum Kind {
    NUMBER,
    CATEGORY,
    SPARSE;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  public static Feature number(Field field) {
    return new Feature(field.name(), field.type(), Kind.NUMBER, null, List.of(), false, 1, false);
  }

  public static Feature category(Field field, List<String> levels, boolean pooled) {
    return new Feature(field.name(), field.type(), Kind.CATEGORY, null, levels, pooled, 1, false);
  }

  public static Feature sparse(Field field, int size) {
    return new Feature(
        field.name(), field.type(), Kind.SPARSE, null, List.of(), false, size, false);
  }

  public static Feature of(Field field, DatePart part) {
    Kind kind = part.levels().isEmpty() ? Kind.NUMBER : Kind.CATEGORY;
    return new Feature(field.name(), field.type(), kind, part, part.levels(), false, 1, false);
  }

  public Feature withMissing(boolean missing) {
    return new Feature(column, type, kind, part, levels, pooled, size, missing);
  }

  public Field field() {
    return new Field(column, type);
  }

  /** The column, with the part of it that is used. */
  public String name() {
    return part == null ? column : column + "." + part;
  }

  /** The name behind a level that is a code of {@code mlx index}, or else the level itself. */
  public static String levelName(String level, List<String> indexed) {
    boolean isCode =
        !indexed.isEmpty() && level.matches("\\d{1,9}") && Integer.parseInt(level) < indexed.size();
    return isCode ? indexed.get(Integer.parseInt(level)) : level;
  }

  /** Where each feature's slots start when all are laid end to end, and then where they end. */
  public static int[] slots(List<Feature> features) {
    int[] starts = new int[features.size() + 1];
    for (int f = 0; f < features.size(); f++) {
      starts[f + 1] = Math.addExact(starts[f], features.get(f).size());
    }
    return starts;
  }

  /** The distinct columns behind the features. */
  public static List<Field> fields(List<Feature> features) {
    return features.stream().map(Feature::field).distinct().toList();
  }
}

package mlx.recipe.step;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import mlx.recipe.RecipeBuilder;
import mlx.recipe.StepSpec;
import mlx.recipe.Syntax;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.runtime.recipe.Program.Slot;
import mlx.runtime.step.Cast;
import mlx.runtime.step.Transform;
import mlx.stats.Moments;

/** Fits {@code --cast}. */
public final class CastSpec {
  private CastSpec() {}

  /** {@code --cast COLS=TYPE}. */
  public static StepSpec parse(String text) {
    Syntax.Pair parts = Syntax.cut("--cast", text, '=', "COLS=TYPE");
    List<String> known = List.of("integer", "number", "text", "boolean", "date", "timestamp");
    if (!known.contains(parts.right().toLowerCase(Locale.ROOT))) {
      throw MlxException.usage(
          "--cast: no type '" + parts.right() + "'", Words.didYouMean(parts.right(), known));
    }
    ColumnType type = ColumnType.valueOf(parts.right().toUpperCase(Locale.ROOT));
    return builder -> {
      List<Field> fields = builder.select(parts.left());
      if (type == ColumnType.INTEGER) {
        noteFractions(builder, fields);
      }
      List<String> texts =
          fields.stream()
              .filter(field -> type.isNumeric() && field.type() == ColumnType.TEXT)
              .map(Field::name)
              .toList();
      Set<String> amounts = AmountColumns.cast(builder, texts, type);
      List<String> others =
          fields.stream().map(Field::name).filter(name -> !amounts.contains(name)).toList();
      if (!others.isEmpty()) {
        builder.add(new Cast(others, type));
      }
    };
  }

  private static void noteFractions(RecipeBuilder builder, List<Field> fields) {
    List<String> numbers =
        fields.stream()
            .filter(field -> field.type() == ColumnType.NUMBER)
            .map(Field::name)
            .toList();
    Transform.OfRow fraction =
        in -> (in[0] instanceof Number value && value.doubleValue() % 1 != 0) ? true : null;
    List<Slot> cut =
        numbers.stream()
            .map(name -> builder.derive(List.of(builder.slot(name)), ColumnType.BOOLEAN, fraction))
            .toList();
    long count = builder.moments(cut).stream().mapToLong(Moments::count).sum();
    if (count > 0) {
      builder
          .notes()
          .note(
              "--cast cut the fraction off "
                  + Words.count(count, "value")
                  + " in "
                  + Words.list(numbers));
    }
  }
}

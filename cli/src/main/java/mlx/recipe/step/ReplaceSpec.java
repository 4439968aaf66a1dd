package mlx.recipe.step;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.recipe.RecipeBuilder;
import mlx.recipe.StepSpec;
import mlx.recipe.Syntax;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.common.Labels;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.runtime.parse.ValueParser;
import mlx.runtime.recipe.Program.Slot;
import mlx.runtime.step.Replace;
import mlx.runtime.step.Replace.Mapping;
import mlx.runtime.step.Replace.Substitution;
import mlx.runtime.step.Rule;
import mlx.runtime.step.Transform;
import mlx.runtime.step.TypeChecks;
import mlx.stats.Levels;
import org.jspecify.annotations.Nullable;

/** Fits {@code --map}. */
public final class ReplaceSpec {
  private ReplaceSpec() {}

  private static final String FORM =
      "COL:old=new,old=new, with quotes around a value that holds , or =";

  /** {@code --map COLS:old=new,...}. An empty side stands for a missing value. */
  public static StepSpec parse(String text) {
    Syntax.Pair parts = Syntax.cut("--map", text, ':', FORM);
    List<Substitution> changes =
        Syntax.pairs(parts.right())
            .orElseThrow(() -> Syntax.malformed("--map", text, FORM))
            .stream()
            .map(pair -> new Substitution(value(pair.left()), value(pair.right())))
            .toList();
    if (changes.stream().map(Substitution::from).distinct().count() < changes.size()) {
      throw MlxException.usage("--map '" + text + "': a value is listed twice", "List each once.");
    }
    return builder -> fit(builder, builder.select(parts.left()), changes);
  }

  private static @Nullable String value(String side) {
    return side.isEmpty() ? null : Syntax.unquote(side);
  }

  private static void fit(RecipeBuilder builder, List<Field> fields, List<Substitution> changes) {
    List<Slot> listed = new ArrayList<>();
    for (Field field : fields) {
      TypeChecks.requireScalar(field.name(), field.type());
      Map<String, Long> positions = new HashMap<>();
      for (int i = 0; i < changes.size(); i++) {
        String from = changes.get(i).from();
        Object old = from == null ? null : ValueParser.ISO.parse(from, field.type());
        if (old != null) {
          positions.put(Labels.of(old), (long) i);
        }
      }
      listed.add(
          builder
              .frame()
              .derive(
                  List.of(builder.slot(field.name())),
                  Transform.ofCells(
                      ColumnType.INTEGER, cell -> positions.getOrDefault(Labels.of(cell), -1L))));
    }
    List<Levels> met = builder.levels(listed, changes.size() + 1, 1);
    List<Mapping> mappings = new ArrayList<>();
    for (int i = 0; i < fields.size(); i++) {
      boolean complete = !met.get(i).names().contains("-1");
      mappings.add(
          new Mapping(
              fields.get(i).name(), resultType(fields.get(i).type(), changes, complete), changes));
    }
    builder.add(new Replace(mappings));
    Set<String> found =
        met.stream().flatMap(levels -> levels.names().stream()).collect(Collectors.toSet());
    List<String> unused =
        IntStream.range(0, changes.size())
            .filter(i -> changes.get(i).from() != null && !found.contains(Integer.toString(i)))
            .mapToObj(i -> "'" + changes.get(i).from() + "'")
            .toList();
    if (!unused.isEmpty()) {
      builder
          .notes()
          .warn("--map: " + Words.list(unused) + " never occurs in " + Rule.outputsOf(mappings));
    }
  }

  /**
   * The column's own type if the new values fit it; numbers if they are all that is left; else
   * text.
   */
  private static ColumnType resultType(
      ColumnType own, List<Substitution> changes, boolean complete) {
    Predicate<ColumnType> holdsAll =
        type -> changes.stream().allMatch(change -> Replace.fits(change.to(), type));
    boolean keepsSpelling =
        changes.stream()
            .flatMap(change -> Stream.ofNullable(change.to()))
            .noneMatch(text -> text.matches("[-+]?0\\d.*"));
    boolean numbers =
        (own.isNumeric() || complete)
            && keepsSpelling
            && changes.stream().anyMatch(change -> change.to() != null);
    if (numbers && own != ColumnType.NUMBER && holdsAll.test(ColumnType.INTEGER)) {
      return ColumnType.INTEGER;
    } else if (numbers && holdsAll.test(ColumnType.NUMBER)) {
      return ColumnType.NUMBER;
    }
    boolean spelt =
        changes.stream().allMatch(change -> change.to() == null || spells(change.to(), own));
    return spelt ? own : ColumnType.TEXT;
  }

  /**
   * Whether the text is exactly how a value of the type is written, as "true" is and "yes" is not.
   */
  private static boolean spells(String text, ColumnType type) {
    Object value = ValueParser.ISO.parse(text, type);
    return value != null && (type == ColumnType.TIMESTAMP || Labels.of(value).equals(text));
  }
}

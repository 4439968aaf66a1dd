package mlx.runtime.step;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.recipe.RecipeBuilder;
import mlx.recipe.StepSpec;
import mlx.recipe.Syntax;
import mlx.recipe.Values;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.runtime.recipe.Slot;
import mlx.spark.CatalystCompiler;
import mlx.stats.Levels;
import mlx.stats.TopKCounter;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;

/** Replaces listed values of columns with others. */
public record Replace(List<Mapping> columns) implements Step {
  private static final String FORM =
      "COL:old=new,old=new, with quotes around a value that holds , or =";

  /** One value and its replacement. Null stands for a missing value. */
  record Change(@Nullable String from, @Nullable String to) {}

  /**
   * One column's replacements. Other values stay, converted to the new type; one that cannot be
   * converted becomes missing.
   */
  record Mapping(String column, ColumnType type, List<Change> values) implements ColumnRule {
    Mapping {
      Values.check(
          values.stream().allMatch(change -> fits(change.to, type)),
          "a value that is not of its type");
    }

    @Override
    public Transform bind(CatalystCompiler compiler, List<DataType> types) {
      ColumnType from = ColumnType.of(types.get(0));
      Values.requireScalar(column, from);
      ColumnType to = from == ColumnType.NUMBER && type.isNumeric() ? from : type;
      Map<@Nullable Object, @Nullable Object> changes = new HashMap<>();
      for (Change change : values) {
        if (fits(change.from, from)) {
          changes.put(cell(change.from, from), cell(change.to, to));
        }
      }
      return Transform.of(
          to,
          (in, out) -> {
            if (changes.containsKey(in[0])) {
              out[0] = changes.get(in[0]);
              return false;
            }
            out[0] =
                in[0] == null || from == to ? in[0] : Values.parse(Values.spell(in[0], from), to);
            return in[0] != null && out[0] == null;
          });
    }

    @Override
    public Optional<String> remark(List<Rule> rules) {
      return type == ColumnType.TEXT
          ? Optional.empty()
          : Optional.of(
              "an unseen value in "
                  + Rule.inputsOf(rules)
                  + " that --map does not list, taken as missing");
    }

    @Override
    public Optional<String> alteration(String name) {
      return values.stream()
          .filter(change -> change.from == null && change.to != null)
          .map(change -> "filled with " + change.to)
          .findFirst();
    }
  }

  public Replace {
    Values.check(!columns.isEmpty(), "a step without columns");
  }

  private static boolean fits(@Nullable String text, ColumnType type) {
    return text == null || Values.parse(text, type) != null;
  }

  private static @Nullable Object cell(@Nullable String text, ColumnType type) {
    return text == null ? null : Values.parse(text, type);
  }

  /** {@code --map COLS:old=new,...}. An empty side stands for a missing value. */
  public static StepSpec parse(String text) {
    Syntax.Pair parts = Syntax.cut("--map", text, ':', FORM);
    List<Change> changes =
        Syntax.pairs(parts.right())
            .orElseThrow(() -> Syntax.malformed("--map", text, FORM))
            .stream()
            .map(pair -> new Change(value(pair.left()), value(pair.right())))
            .toList();
    if (changes.stream().map(Change::from).distinct().count() < changes.size()) {
      throw MlxException.usage("--map '" + text + "': a value is listed twice", "List each once.");
    }
    return draft -> fit(draft, draft.select(parts.left()), changes);
  }

  private static @Nullable String value(String side) {
    return side.isEmpty() ? null : Syntax.unquote(side);
  }

  private static void fit(RecipeBuilder draft, List<Field> fields, List<Change> changes) {
    List<Slot> listed = new ArrayList<>();
    for (Field field : fields) {
      Values.requireScalar(field.name(), field.type());
      Map<Object, Long> positions = new HashMap<>();
      for (int i = 0; i < changes.size(); i++) {
        Object old = cell(changes.get(i).from, field.type());
        if (old != null) {
          positions.put(old, (long) i);
        }
      }
      listed.add(
          draft.derive(
              List.of(draft.slot(field.name())),
              ColumnType.INTEGER,
              in -> in[0] == null ? null : positions.getOrDefault(in[0], -1L)));
    }
    List<Levels> met = Levels.of(draft.frame(), listed, new TopKCounter(changes.size() + 1, 1));
    List<Mapping> mappings = new ArrayList<>();
    for (int i = 0; i < fields.size(); i++) {
      boolean complete = !met.get(i).names().contains("-1");
      mappings.add(
          new Mapping(
              fields.get(i).name(), resultType(fields.get(i).type(), changes, complete), changes));
    }
    draft.add(new Replace(mappings));
    Set<String> found =
        met.stream().flatMap(levels -> levels.names().stream()).collect(Collectors.toSet());
    List<String> unused =
        IntStream.range(0, changes.size())
            .filter(i -> changes.get(i).from != null && !found.contains(Integer.toString(i)))
            .mapToObj(i -> "'" + changes.get(i).from + "'")
            .toList();
    if (!unused.isEmpty()) {
      draft
          .notes()
          .warn("--map: " + Words.list(unused) + " never occurs in " + Rule.outputsOf(mappings));
    }
  }

  /**
   * The column's own type if the new values fit it; numbers if they are all that is left; else
   * text.
   */
  private static ColumnType resultType(ColumnType own, List<Change> changes, boolean complete) {
    Predicate<ColumnType> holdsAll =
        type -> changes.stream().allMatch(change -> fits(change.to, type));
    boolean keepsSpelling =
        changes.stream()
            .flatMap(change -> Stream.ofNullable(change.to))
            .noneMatch(text -> text.matches("[-+]?0\\d.*"));
    boolean numbers =
        (own.isNumeric() || complete)
            && keepsSpelling
            && changes.stream().anyMatch(change -> change.to != null);
    if (numbers && own != ColumnType.NUMBER && holdsAll.test(ColumnType.INTEGER)) {
      return ColumnType.INTEGER;
    } else if (numbers && holdsAll.test(ColumnType.NUMBER)) {
      return ColumnType.NUMBER;
    }
    boolean spelt =
        changes.stream().allMatch(change -> change.to == null || spells(change.to, own));
    return spelt ? own : ColumnType.TEXT;
  }

  /**
   * Whether the text is exactly how a value of the type is written, as "true" is and "yes" is not.
   */
  private static boolean spells(String text, ColumnType type) {
    Object value = Values.parse(text, type);
    return value != null
        && (type == ColumnType.TIMESTAMP || Values.spell(value, type).equals(text));
  }

  @Override
  public List<Mapping> rules() {
    return columns;
  }

  @Override
  public Step only(Predicate<Rule> needed) {
    return new Replace(columns.stream().filter(needed).toList());
  }

  @Override
  public List<String> command() {
    String pairs =
        columns.get(0).values.stream()
            .map(one -> Arguments.value(one.from) + "=" + Arguments.value(one.to))
            .collect(Collectors.joining(","));
    return Arguments.recode().add("--map", Arguments.inputs(columns) + ":" + pairs).words();
  }

  @Override
  public String describe() {
    List<String> changes =
        columns.get(0).values.stream()
            .map(change -> shown(change.from) + " with " + shown(change.to))
            .toList();
    return "In " + Rule.outputsOf(columns) + ", replace " + Words.list(changes);
  }

  private static String shown(@Nullable String value) {
    return value == null ? "a missing value" : "'" + value + "'";
  }
}

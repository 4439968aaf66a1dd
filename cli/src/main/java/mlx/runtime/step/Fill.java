package mlx.runtime.step;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import mlx.recipe.Faults;
import mlx.recipe.RecipeBuilder;
import mlx.recipe.StepSpec;
import mlx.recipe.Syntax;
import mlx.recipe.Values;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.common.Labels;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.runtime.recipe.Slot;
import mlx.spark.CatalystCompiler;
import mlx.stats.Moments;
import mlx.stats.Quantiles;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;

/** Replaces the missing values of columns, each with one value. */
public record Fill(Method method, List<Filling> columns) implements Step {
  /** Where the values came from. */
  enum Method {
    MEAN,
    MEDIAN,
    MODE,
    VALUE;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** One column's value, spelt so that it reads back exactly as this type. */
  record Filling(String column, ColumnType type, String value) implements ColumnRule {
    Filling {
      Values.check(Values.parse(value, type) != null, "a value that is not of its type");
    }

    @Override
    public Transform bind(CatalystCompiler compiler, List<DataType> types) {
      ColumnType found = ColumnType.of(types.get(0));
      boolean widens = found != type && found.isNumeric() && type.isNumeric();
      Values.require(found == type || widens, column, found, type.toString());
      ColumnType result = widens ? ColumnType.NUMBER : type;
      Object filler = Values.parse(value, result);
      return Transform.of(
          result,
          (in, out) -> {
            out[0] = in[0] == null ? filler : widens ? Values.standard(in[0], result) : in[0];
            return in[0] == null;
          });
    }

    @Override
    public Optional<String> remark(List<Rule> rules) {
      return Optional.of("a missing value in " + Rule.inputsOf(rules) + ", filled as in training");
    }

    @Override
    public Optional<String> alteration(String name) {
      return Optional.of("filled with " + shown());
    }

    String shown() {
      return switch (type) {
        case NUMBER -> Values.brief(Values.toDouble(Values.parse(value, type)));
        case TEXT -> "'" + Faults.shorten(value) + "'";
        default -> value;
      };
    }
  }

  private static final String FORM = "COLS=mean, median, mode, chained or a value";

  public Fill {
    Values.check(!columns.isEmpty(), "a step without columns");
  }

  /** Whether the value of a {@code --fill} asks for chained equations. */
  public static boolean isChained(String text) {
    return Syntax.cut("--fill", text, '=', FORM).right().equalsIgnoreCase("chained");
  }

  /**
   * {@code --fill COLS=HOW}.
   *
   * @param using COLS lists of the further columns that {@code chained} predicts from
   */
  public static StepSpec parse(String text, List<String> using, long seed) {
    Syntax.Pair parts = Syntax.cut("--fill", text, '=', FORM);
    if (parts.right().isEmpty()) {
      throw Syntax.malformed("--fill", text, FORM);
    }
    if (isChained(text)) {
      return draft -> IterativeImputer.fit(draft, parts.left(), using, seed);
    }
    Method method =
        Stream.of(Method.MEAN, Method.MEDIAN, Method.MODE)
            .filter(one -> one.toString().equalsIgnoreCase(parts.right()))
            .findFirst()
            .orElse(Method.VALUE);
    return draft -> fit(draft, draft.select(parts.left()), method, Syntax.unquote(parts.right()));
  }

  private static void fit(RecipeBuilder draft, List<Field> fields, Method method, String given) {
    List<Slot> slots = draft.slots(fields.stream().map(Field::name).toList());
    List<Moments> moments = Moments.of(draft.frame(), slots);
    for (int i = 0; i < fields.size(); i++) {
      requireFillable(fields.get(i), method, moments.get(i).count());
    }
    double[][] medians =
        Quantiles.quantiles(draft.frame(), method == Method.MEDIAN ? slots : List.of(), 0.5);
    @Nullable Object[] modes =
        Quantiles.modes(draft.frame(), method == Method.MODE ? slots : List.of());
    List<Filling> fillings = new ArrayList<>();
    for (int i = 0; i < fields.size(); i++) {
      Field field = fields.get(i);

      fillings.add(
          switch (method) {
            case MEAN ->
                new Filling(
                    field.name(),
                    ColumnType.NUMBER,
                    Labels.of(moments.get(i).requireMean(field.name())));
            case MEDIAN -> constant(field, Labels.of(medians[i][0]));
            case MODE ->
                constant(field, Values.spell(Objects.requireNonNull(modes[i]), field.type()));
            case VALUE -> constant(field, given);
          });
    }
    draft.add(new Fill(method, fillings));
    long gaps = moments.stream().mapToLong(column -> draft.rows() - column.count()).sum();
    String with = fillings.size() == 1 ? " with " + fillings.get(0).shown() : "";
    draft
        .notes()
        .note(
            "filled "
                + Words.count(gaps, "missing value")
                + " in "
                + Rule.outputsOf(fillings)
                + with);
  }

  private static void requireFillable(Field field, Method method, long values) {
    Values.requireScalar(field.name(), field.type());
    if (method != Method.VALUE && values == 0) {
      throw Faults.noValues(field.name());
    }
    if ((method == Method.MEAN || method == Method.MEDIAN) && !field.type().isNumeric()) {
      throw MlxException.badData(
          "column '" + field.name() + "' is " + field.type() + ", which has no " + method,
          "Fill it with mode, chained or a value.");
    }
  }

  private static Filling constant(Field field, String text) {
    ColumnType type = field.type();
    if (type == ColumnType.INTEGER && Values.parse(text, type) == null) {
      type = ColumnType.NUMBER;
    }
    Object value = Values.parse(text, type);
    if (value == null) {
      throw MlxException.badData(
          "column '%s' is %s, and cannot be filled with '%s'"
              .formatted(field.name(), field.type(), text),
          Words.nearest(text, List.of("mean", "median", "mode", "chained"))
              .map(near -> "Did you mean '" + near + "'?")
              .orElse("Give mean, median, mode, chained or a value of that type."));
    }
    return new Filling(field.name(), type, Values.spell(value, type));
  }

  @Override
  public List<Filling> rules() {
    return columns;
  }

  @Override
  public Step only(Predicate<Rule> needed) {
    return new Fill(method, columns.stream().filter(needed).toList());
  }

  @Override
  public boolean learned() {
    return method != Method.VALUE;
  }

  @Override
  public List<String> command() {
    String how = learned() ? method.toString() : Arguments.value(columns.get(0).value);
    return Arguments.recode().add("--fill", Arguments.inputs(columns) + "=" + how).words();
  }

  @Override
  public String describe() {
    String values =
        Words.list(
            columns.stream().map(Filling::shown).limit(learned() ? columns.size() : 1).toList());
    return "Fill missing "
        + Rule.outputsOf(columns)
        + " with "
        + (learned() ? "the " + method + ", " : "")
        + values;
  }
}

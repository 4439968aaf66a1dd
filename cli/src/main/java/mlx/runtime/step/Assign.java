package mlx.runtime.step;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import mlx.recipe.AggregateFolder;
import mlx.recipe.Faults;
import mlx.recipe.RecipeBuilder;
import mlx.recipe.StepSpec;
import mlx.recipe.Syntax;
import mlx.recipe.Template;
import mlx.recipe.Values;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.common.MlxException;
import mlx.spark.CatalystCompiler;
import mlx.spark.SqlExpression;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/** Adds or replaces columns with the values of expressions. */
public record Assign(List<Assignment> columns) implements Step {
  /**
   * One column's expression.
   *
   * @param sql what runs, with each aggregate replaced by the value that it had
   * @param written what the user wrote, if it held an aggregate
   * @param inputs the columns that it reads, with the types that they had
   */
  record Assignment(
      String column, String sql, @Nullable String written, List<Field> inputs, ColumnType type)
      implements Rule {
    @Override
    public List<String> reads() {
      return inputs.stream().map(Field::name).toList();
    }

    @Override
    public List<String> writes() {
      return List.of(column);
    }

    @Override
    public Transform bind(CatalystCompiler compiler, List<DataType> types) {
      SqlExpression parsed = SqlExpression.scalar(sql);
      int[] widened =
          IntStream.range(0, types.size())
              .filter(
                  i ->
                      inputs.get(i).type() == ColumnType.INTEGER
                          && ColumnType.of(types.get(i)) == ColumnType.NUMBER)
              .toArray();
      if (widened.length == 0) {
        return compiler.compile(parsed, reads(), types);
      }
      List<DataType> trained = new ArrayList<>(types);
      Arrays.stream(widened).forEach(i -> trained.set(i, DataTypes.LongType));
      Transform whole = compiler.compile(parsed, reads(), trained);
      try {
        return Widened.of(widened, whole, compiler.compile(parsed, reads(), types));
      } catch (MlxException needsIntegers) {
        return Widened.of(widened, whole, null);
      }
    }

    @Override
    public String blame() {
      return "--set '" + this + "'";
    }

    @Override
    public Optional<String> remark(List<Rule> rules) {
      String what =
          rules.size() == 1 ? "'" + this + "'" : "an expression for " + Rule.outputsOf(rules);
      return Optional.of("a missing value because " + what + " failed");
    }

    @Override
    public Optional<String> alteration(String name) {
      return type == ColumnType.NUMBER && reads().contains(column)
          ? Optional.of("replaced by " + Objects.requireNonNullElse(written, sql))
          : Optional.empty();
    }

    @Override
    public String toString() {
      return Faults.shorten(column + " = " + Objects.requireNonNullElse(written, sql));
    }
  }

  public Assign {
    Values.check(!columns.isEmpty(), "a step without columns");
  }

  /** {@code --set 'NAME = EXPR'}. */
  public static StepSpec parse(String text) {
    Syntax.Pair sides = sides("--set", text);
    SqlExpression sql = SqlExpression.withAggregates(sides.right());
    return draft -> fit(draft, List.of(sides.left()), List.of(sql));
  }

  /** {@code --set-each COLS 'NAME = EXPR'}. */
  public static StepSpec parseEach(String cols, String text) {
    Syntax.Pair sides = sides("--set-each", text);
    SqlExpression.withAggregates(Template.fill(sides.right(), Template.HOLE));
    return draft -> {
      List<String> each = draft.selectNames(cols);
      if (each.size() > 1 && !sides.left().contains(Template.HOLE)) {
        throw Syntax.malformed(
            "--set-each", text, "COLS with {} in the name, as in '{}_log = ln({})'");
      }
      fit(
          draft,
          each.stream().map(column -> sides.left().replace(Template.HOLE, column)).toList(),
          each.stream()
              .map(column -> SqlExpression.withAggregates(Template.fill(sides.right(), column)))
              .toList());
    };
  }

  private static Syntax.Pair sides(String option, String text) {
    return Syntax.cut(text, '=')
        .filter(sides -> !sides.left().matches("(?s).*[<>!]") && !sides.right().isEmpty())
        .map(sides -> new Syntax.Pair(Syntax.unquote(sides.left()), sides.right()))
        .orElseThrow(() -> Syntax.malformed(option, text, "'NAME = EXPR'"));
  }

  private static void fit(RecipeBuilder draft, List<String> names, List<SqlExpression> written) {
    List<SqlExpression> frozen = AggregateFolder.freeze(draft, written);
    List<Assignment> assignments = new ArrayList<>();
    for (int i = 0; i < names.size(); i++) {
      SqlExpression sql = frozen.get(i);
      ColumnType type = draft.evaluate(sql).kind();
      assignments.add(
          new Assignment(
              names.get(i),
              sql.text(),
              sql.frozenFrom(written.get(i)),
              draft.reads(sql).stream()
                  .map(name -> new Field(name, draft.slot(name).kind()))
                  .toList(),
              type));
    }
    draft.add(new Assign(assignments));
  }

  @Override
  public List<Assignment> rules() {
    return columns;
  }

  @Override
  public Step only(Predicate<Rule> needed) {
    return new Assign(columns.stream().filter(needed).toList());
  }

  @Override
  public boolean learned() {
    return columns.stream().anyMatch(column -> column.written != null);
  }

  @Override
  public List<String> command() {
    return Arguments.recode()
        .each(
            "--set",
            columns,
            one ->
                Arguments.name(one.column)
                    + " = "
                    + Objects.requireNonNullElse(one.written, one.sql))
        .words();
  }

  @Override
  public String describe() {
    Assignment first = columns.get(0);
    String frozen = first.written == null ? "" : ", frozen as " + Faults.shorten(first.sql);
    List<Assignment> others = columns.subList(1, columns.size());
    return "Set "
        + first
        + frozen
        + (others.isEmpty() ? "" : ", and likewise " + Rule.outputsOf(others));
  }
}

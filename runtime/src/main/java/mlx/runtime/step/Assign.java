package mlx.runtime.step;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import mlx.runtime.column.CellType;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.common.Json;
import mlx.runtime.common.Words;
import org.jspecify.annotations.Nullable;

/** Adds or replaces columns with the values of expressions. */
public record Assign(List<Assignment> columns) implements Step {
  /**
   * One column's expression.
   *
   * @param sql what runs, with each aggregate replaced by the value that it had
   * @param written what the user wrote, if it held an aggregate
   * @param inputs the columns that it reads, with the types that they had
   * @param typed null in format 1
   */
  public record Assignment(
      String column,
      String sql,
      @Nullable String written,
      List<Field> inputs,
      ColumnType type,
      @Nullable TypedExpression typed)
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
    public Transform bind(List<CellType> types, Binding binding) {
      return expression().bind(sql, ExpressionCompiler.WHOLE, inputs, types, binding);
    }

    private TypedExpression expression() {
      return Objects.requireNonNullElse(typed, TypedExpression.UNTYPED);
    }

    @Override
    public Optional<String> obstacle() {
      return Optional.ofNullable(
              reads().contains(Field.ROW) ? "the row's number" : expression().obstacle())
          .map(why -> subject() + " has " + why);
    }

    @Override
    public boolean readsSpelling() {
      return true;
    }

    /** The tree follows from the rest, so a table of format 1 is prepared alike without it. */
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Assignment that
          && column.equals(that.column)
          && sql.equals(that.sql)
          && Objects.equals(written, that.written)
          && inputs.equals(that.inputs);
    }

    @Override
    public int hashCode() {
      return Objects.hash(column, sql, inputs);
    }

    @Override
    public String subject() {
      return "--set '" + this + "'";
    }

    @Override
    public Optional<String> diagnostic(List<Rule> rules) {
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
      return Words.shorten(column + " = " + Objects.requireNonNullElse(written, sql));
    }
  }

  public Assign {
    Json.check(!columns.isEmpty(), "a step without columns");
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
    String frozen = first.written == null ? "" : ", frozen as " + Words.shorten(first.sql);
    List<Assignment> others = columns.subList(1, columns.size());
    return "Set "
        + first
        + frozen
        + (others.isEmpty() ? "" : ", and likewise " + Rule.outputsOf(others));
  }
}

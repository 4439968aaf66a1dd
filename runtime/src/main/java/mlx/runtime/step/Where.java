package mlx.runtime.step;

import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import mlx.runtime.column.CellType;
import mlx.runtime.column.Field;
import mlx.runtime.common.Json;
import mlx.runtime.common.Words;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the rows for which a condition is true.
 *
 * @param sql what runs, with each aggregate replaced by the value that it had
 * @param written what the user wrote, if it held an aggregate
 * @param operands those of the outermost ANDs, so that 'a and b' counts as two steps would; null in
 *     format 1
 */
public record Where(
    String sql, @Nullable String written, List<String> reads, @Nullable List<Operand> operands)
    implements RowFilter {

  /** One operand, with the columns that it reads and the types that they had. */
  public record Operand(List<Field> inputs, TypedExpression typed) {}

  private record Condition(String sql, int position, List<String> reads, @Nullable Operand operand)
      implements Rule {
    @Override
    public List<String> writes() {
      return List.of();
    }

    @Override
    public Transform bind(List<CellType> types, Binding binding) {
      if (operand != null) {
        return operand.typed.bind(sql, position, operand.inputs, types, binding);
      }
      List<Field> inputs =
          IntStream.range(0, reads.size())
              .mapToObj(i -> new Field(reads.get(i), types.get(i).kind()))
              .toList();
      return TypedExpression.UNTYPED.bind(sql, position, inputs, types, binding);
    }
  }

  @Override
  public List<? extends Rule> conditions(ExpressionCompiler compiler) {
    List<List<String>> read =
        operands == null
            ? compiler.operands(sql, reads)
            : operands.stream().map(one -> one.inputs.stream().map(Field::name).toList()).toList();
    return IntStream.range(0, read.size())
        .mapToObj(
            i -> new Condition(sql, i, read.get(i), operands == null ? null : operands.get(i)))
        .toList();
  }

  public Where {
    Json.check(
        operands == null
            || operands.stream()
                .flatMap(operand -> operand.inputs.stream())
                .allMatch(input -> reads.contains(input.name())),
        "a condition on a column that its step does not read");
  }

  @Override
  public boolean learned() {
    return written != null;
  }

  @Override
  public List<String> command() {
    return Arguments.recode().add("--where", Objects.requireNonNullElse(written, sql)).words();
  }

  @Override
  public String describe() {
    return "Keep the rows where " + Words.shorten(Objects.requireNonNullElse(written, sql));
  }

  /** The operands follow from the rest, so a table of format 1 chose the same rows without them. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Where that && sql.equals(that.sql) && reads.equals(that.reads);
  }

  @Override
  public int hashCode() {
    return sql.hashCode();
  }
}

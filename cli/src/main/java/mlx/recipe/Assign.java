package mlx.recipe;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import mlx.table.ColumnType;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;

/** Adds or replaces columns with the values of expressions. */
public record Assign(List<Assignment> columns) implements Step {
  /**
   * One column's expression.
   *
   * @param sql what runs, with each aggregate replaced by the value that it had
   * @param written what the user wrote, if it held an aggregate
   */
  record Assignment(
      String column, String sql, @Nullable String written, List<String> reads, ColumnType type)
      implements Rule {
    @Override
    public List<String> writes() {
      return List.of(column);
    }

    @Override
    public Computation bind(Compiler compiler, List<DataType> types) {
      return compiler.compile(Sql.scalar(sql), reads, types);
    }

    @Override
    public Optional<String> remark(List<Rule> rules) {
      String what =
          rules.size() == 1 ? "'" + this + "'" : "an expression for " + Rule.outputsOf(rules);
      return Optional.of("a missing value because " + what + " failed");
    }

    @Override
    public Optional<String> alteration(String name) {
      return type == ColumnType.NUMBER && reads.contains(column)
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

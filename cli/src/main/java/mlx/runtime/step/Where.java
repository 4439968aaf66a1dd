package mlx.runtime.step;

import java.util.List;
import java.util.Objects;
import mlx.recipe.AggregateFolder;
import mlx.recipe.Faults;
import mlx.recipe.StepSpec;
import mlx.spark.CatalystCompiler;
import mlx.spark.SqlExpression;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the rows for which a condition is true.
 *
 * @param sql what runs, with each aggregate replaced by the value that it had
 * @param written what the user wrote, if it held an aggregate
 */
public record Where(String sql, @Nullable String written, List<String> reads) implements RowFilter {
  /** One operand of the outermost ANDs, so that 'a and b' counts as two steps would. */
  private record Conjunct(SqlExpression sql, List<String> reads) implements Rule {
    @Override
    public List<String> writes() {
      return List.of();
    }

    @Override
    public Transform bind(CatalystCompiler compiler, List<DataType> types) {
      return compiler.condition(sql, reads, types);
    }
  }

  /** {@code --where EXPR}. */
  public static StepSpec parse(String text) {
    SqlExpression written = SqlExpression.withAggregates(text.strip());
    return draft -> {
      SqlExpression sql = AggregateFolder.freeze(draft, written);
      Where step = new Where(sql.text(), sql.frozenFrom(written), draft.reads(sql));
      draft.filter(step, draft.test(sql), "--where '" + Faults.shorten(written.text()) + "'");
    };
  }

  @Override
  public List<? extends Rule> conditions() {
    return SqlExpression.scalar(sql).conjuncts().stream()
        .map(part -> new Conjunct(part, part.reads(reads, SqlExpression.place(sql))))
        .toList();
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
    return "Keep the rows where " + Faults.shorten(Objects.requireNonNullElse(written, sql));
  }
}

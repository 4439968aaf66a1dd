package mlx.runtime.step;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import mlx.runtime.column.CellType;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.NumberColumn;
import mlx.runtime.common.Json;
import mlx.runtime.common.Labels;
import mlx.runtime.common.Words;
import org.jspecify.annotations.Nullable;

/** Standardises columns to a mean of 0 and a sample standard deviation of 1. */
public record Scale(List<Scaling> columns) implements Step {
  /**
   * One column's centre and divisor. A constant column is only centred.
   *
   * @param noise how far a constant's values differed by rounding; as near the mean as that is 0
   */
  public record Scaling(
      String column,
      double mean,
      double deviation,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Double noise)
      implements ColumnRule {
    public Scaling {
      Json.check(Double.isFinite(mean) && deviation > 0, "a scale that is not positive");
    }

    @Override
    public Transform bind(List<CellType> types, Binding binding) {
      TypeChecks.requireNumeric(column, types.get(0).kind());
      double centre = mean;
      double unit = deviation;
      double negligible = Objects.requireNonNullElse(noise, 0.0);
      return Transform.of(
          ColumnType.NUMBER,
          (in, reporter) ->
              NumberColumn.compute(
                  in.rows(),
                  row -> {
                    double centred = in.column(0).number(row) - centre;
                    return Math.abs(centred) <= negligible ? 0 : centred / unit;
                  }));
    }

    @Override
    public Optional<String> alteration(String name) {
      return Optional.of("standardised");
    }
  }

  @Override
  public List<Scaling> rules() {
    return columns;
  }

  @Override
  public Step only(Predicate<Rule> needed) {
    return new Scale(columns.stream().filter(needed).toList());
  }

  @Override
  public boolean learned() {
    return true;
  }

  @Override
  public List<String> command() {
    return Arguments.recode().add("--scale", Arguments.inputs(columns)).words();
  }

  @Override
  public String describe() {
    return "Standardise "
        + Words.list(
            columns.stream()
                .map(
                    one ->
                        "%s (mean %s, sd %s)"
                            .formatted(
                                one.column, Labels.brief(one.mean), Labels.brief(one.deviation)))
                .toList());
  }
}

package mlx.recipe;

import java.util.Arrays;
import java.util.List;
import mlx.core.Words;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;

/** Drops the rows in which any of some columns is missing. */
public record DropMissing(List<String> columns) implements RowFilter {
  private record Present(List<String> reads) implements Rule {
    @Override
    public List<String> writes() {
      return List.of();
    }

    @Override
    public Computation bind(Compiler compiler, List<DataType> types) {
      return Computation.ofRow(DataTypes.BooleanType, in -> !Arrays.asList(in).contains(null));
    }
  }

  @Override
  public List<String> reads() {
    return columns;
  }

  @Override
  public List<? extends Rule> conditions() {
    return columns.stream().map(column -> new Present(List.of(column))).toList();
  }

  @Override
  public String describe() {
    return "Drop the rows without " + Words.list(columns);
  }
}

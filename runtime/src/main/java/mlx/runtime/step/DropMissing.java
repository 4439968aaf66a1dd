package mlx.runtime.step;

import java.util.Arrays;
import java.util.List;
import mlx.runtime.column.CellType;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.LongColumn;
import mlx.runtime.common.Words;

/** Drops the rows in which any of some columns is missing. */
public record DropMissing(List<String> columns) implements RowFilter {
  private record Present(List<String> reads) implements Rule {
    @Override
    public List<String> writes() {
      return List.of();
    }

    @Override
    public Transform bind(List<CellType> types, Binding binding) {
      return complete();
    }
  }

  /** Whether each row has a value in every column. */
  public static Transform complete() {
    return Transform.of(
        ColumnType.BOOLEAN,
        (in, reporter) -> {
          long[] complete = new long[in.rows()];
          Arrays.fill(complete, 1);
          for (Column column : in.columns()) {
            Arrays.setAll(complete, row -> column.isMissing(row) ? 0 : complete[row]);
          }
          return new LongColumn(ColumnType.BOOLEAN, complete, new boolean[in.rows()]);
        });
  }

  @Override
  public List<String> reads() {
    return columns;
  }

  @Override
  public List<? extends Rule> conditions(ExpressionCompiler compiler) {
    return columns.stream().map(column -> new Present(List.of(column))).toList();
  }

  @Override
  public List<String> command() {
    return Arguments.recode().add("--drop-na", Arguments.cols(columns)).words();
  }

  @Override
  public String describe() {
    return "Drop the rows without " + Words.list(columns);
  }
}

package mlx.runtime.step;

import java.util.Arrays;
import java.util.List;
import mlx.recipe.StepSpec;
import mlx.runtime.column.ColumnType;
import mlx.runtime.common.Words;
import mlx.runtime.recipe.Slot;
import mlx.spark.CatalystCompiler;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/** Drops the rows in which any of some columns is missing. */
public record DropMissing(List<String> columns) implements RowFilter {
  private record Present(List<String> reads) implements Rule {
    @Override
    public List<String> writes() {
      return List.of();
    }

    @Override
    public Transform bind(CatalystCompiler compiler, List<DataType> types) {
      return Transform.ofRow(DataTypes.BooleanType, DropMissing::isComplete);
    }
  }

  /** {@code --drop-na COLS}. */
  public static StepSpec parse(String cols) {
    return draft -> {
      List<String> names = draft.selectNames(cols);
      Slot complete = draft.derive(draft.slots(names), ColumnType.BOOLEAN, DropMissing::isComplete);
      draft.filter(new DropMissing(names), complete, "--drop-na " + Words.list(names));
    };
  }

  private static boolean isComplete(@Nullable Object[] cells) {
    return !Arrays.asList(cells).contains(null);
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
  public List<String> command() {
    return Arguments.recode().add("--drop-na", Arguments.cols(columns)).words();
  }

  @Override
  public String describe() {
    return "Drop the rows without " + Words.list(columns);
  }
}

package mlx.runtime.step;

import java.io.Serializable;
import java.util.List;
import mlx.runtime.column.Batch;
import mlx.runtime.column.CellType;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Finding;
import mlx.runtime.column.Reporter;
import org.jspecify.annotations.Nullable;

/** Code that computes columns from a batch, and the types of the columns that it gives. */
public record Transform(List<CellType> types, Kernel kernel) {
  /** It may be sent to another machine, and any number of threads may share it. */
  @FunctionalInterface
  public interface Kernel extends Serializable {
    Column[] apply(Batch in, Reporter reporter);
  }

  /** Gives one column. */
  @FunctionalInterface
  public interface OfBatch extends Serializable {
    Column apply(Batch in, Reporter reporter);
  }

  /** Gives one cell from one that is not missing, as {@link Column#map} describes. */
  @FunctionalInterface
  public interface OfCell extends Serializable {
    @Nullable Object apply(Object cell);
  }

  /** Gives one cell from a row's {@link Column#exact exact} cells, in the same way. */
  @FunctionalInterface
  public interface OfRow extends Serializable {
    @Nullable Object apply(@Nullable Object[] cells);
  }

  public static Transform of(ColumnType type, OfBatch function) {
    return new Transform(
        List.of(CellType.of(type)), (in, reporter) -> new Column[] {function.apply(in, reporter)});
  }

  /** A function of one column that leaves missing values missing. */
  public static Transform ofCells(ColumnType type, OfCell function) {
    return of(type, (in, reporter) -> in.column(0).map(type, reporter, function::apply));
  }

  public static Transform ofRows(CellType type, OfRow function) {
    return new Transform(
        List.of(type),
        (in, reporter) -> {
          @Nullable Object[] cells = new Object[in.columns().length];
          Column result =
              Column.of(
                  type.kind(),
                  in.rows(),
                  row -> {
                    for (int c = 0; c < cells.length; c++) {
                      cells[c] = in.column(c).exact(row);
                    }
                    return reporter.settle(row, Finding.attempt(function::apply, cells));
                  });
          return new Column[] {result};
        });
  }
}

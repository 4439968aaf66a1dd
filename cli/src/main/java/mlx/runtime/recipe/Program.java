package mlx.runtime.recipe;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Objects;
import mlx.recipe.Faults;
import mlx.recipe.Frame;
import mlx.runtime.step.Transform;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link Frame} runs over each partition: it loads the cells that are needed, then runs its
 * operations in order.
 */
public record Program(int width, List<Load> loads, List<Operation> operations, int[] results)
    implements Serializable {

  /** Copies a cell of the input row to its slot. */
  public record Load(int ordinal, Slot slot) implements Serializable {}

  /**
   * One computation in place.
   *
   * @param filters whether a row stays only if the first output is true
   * @param flag the slot that is set where the kernel fails or remarks, or -1
   * @param blame what to name if a failure is an error, or null if it gives missing values
   * @param rowNumber the slot of the row number, for that error, or -1
   */
  public record Operation(
      int[] inputs,
      int[] outputs,
      Transform.Kernel kernel,
      boolean filters,
      int flag,
      @Nullable String blame,
      int rowNumber)
      implements Serializable {}

  /** Gives the row that a table holds, from the input row and the results. */
  @FunctionalInterface
  public interface Shape<T> extends Serializable {
    T of(InternalRow input, @Nullable Object[] results);
  }

  /** The results for each row that stays. Their array, and text in it, last until the next row. */
  public <T> Iterator<T> run(Iterator<InternalRow> rows, Shape<T> shape) {
    Run run = new Run(this);
    return new Iterator<>() {
      private @Nullable InternalRow ready;

      @Override
      public boolean hasNext() {
        while (ready == null && rows.hasNext()) {
          InternalRow row = rows.next();
          ready = run.accepts(row) ? row : null;
        }
        return ready != null;
      }

      @Override
      public T next() {
        if (!hasNext()) {
          throw new NoSuchElementException();
        }
        InternalRow row = Objects.requireNonNull(ready);
        ready = null;
        return shape.of(row, run.results());
      }
    };
  }

  /** The working memory of one partition. */
  private static final class Run {
    private final Load[] loads;
    private final Reader[] readers;
    private final Operation[] operations;
    private final @Nullable Object[][] arguments;
    private final @Nullable Object[][] answers;
    private final @Nullable Object[] cells;
    private final int[] resultSlots;
    private final @Nullable Object[] results;

    Run(Program program) {
      loads = program.loads.toArray(Load[]::new);
      readers = Arrays.stream(loads).map(load -> reader(load.slot.type())).toArray(Reader[]::new);
      operations = program.operations.toArray(Operation[]::new);
      arguments = new Object[operations.length][];
      answers = new Object[operations.length][];
      for (int i = 0; i < operations.length; i++) {
        arguments[i] = new Object[operations[i].inputs.length];
        answers[i] = new Object[operations[i].outputs.length];
      }
      cells = new Object[program.width];
      resultSlots = program.results;
      results = new Object[resultSlots.length];
    }

    boolean accepts(InternalRow row) {
      for (int i = 0; i < loads.length; i++) {
        int ordinal = loads[i].ordinal;
        cells[loads[i].slot.index()] = row.isNullAt(ordinal) ? null : readers[i].read(row, ordinal);
      }
      for (int i = 0; i < operations.length; i++) {
        perform(operations[i], arguments[i], answers[i]);
        if (operations[i].filters && !Boolean.TRUE.equals(answers[i][0])) {
          return false;
        }
      }
      return true;
    }

    private void perform(Operation operation, @Nullable Object[] in, @Nullable Object[] out) {
      for (int i = 0; i < in.length; i++) {
        in[i] = cells[operation.inputs[i]];
      }
      boolean flagged;
      try {
        flagged = operation.kernel.apply(in, out);
      } catch (Exception | StackOverflowError e) {
        // Scala throws checked exceptions undeclared, and a regex overflows the stack on long text.
        if (operation.blame != null) {
          Object row = operation.rowNumber < 0 ? null : cells[operation.rowNumber];
          throw Faults.inRow(operation.blame, row, e);
        }
        Arrays.fill(out, null);
        flagged = true;
      }
      for (int i = 0; i < out.length; i++) {
        cells[operation.outputs[i]] = out[i];
      }
      if (operation.flag >= 0) {
        cells[operation.flag] = flagged;
      }
    }

    @Nullable Object[] results() {
      for (int i = 0; i < results.length; i++) {
        results[i] = cells[resultSlots[i]];
      }
      return results;
    }
  }

  private interface Reader {
    Object read(InternalRow row, int ordinal);
  }

  /** Spark's general getter works out the type again for every cell. */
  private static Reader reader(DataType type) {
    if (type.equals(DataTypes.LongType)) {
      return InternalRow::getLong;
    } else if (type.equals(DataTypes.DoubleType)) {
      return InternalRow::getDouble;
    } else if (type.equals(DataTypes.StringType)) {
      return InternalRow::getUTF8String;
    }
    return (row, ordinal) -> row.get(ordinal, type);
  }
}

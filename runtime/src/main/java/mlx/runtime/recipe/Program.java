package mlx.runtime.recipe;

import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.runtime.column.Batch;
import mlx.runtime.column.CellType;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Reporter;
import mlx.runtime.step.Transform;
import org.jspecify.annotations.Nullable;

/**
 * Transforms that run in order over a batch. Each column has a slot, so any number of steps is one
 * pass, which loads only the columns and runs only the transforms that its results depend on.
 */
public final class Program implements Serializable {
  /** In place of a tag, for a transform whose findings nobody hears. */
  public static final int UNHEARD = -1;

  /** A column: where it lies, and its type. */
  public record Slot(int index, CellType type) {
    public ColumnType kind() {
      return type.kind();
    }
  }

  /** A transform in place. One without a kernel keeps the rows in which its input is true. */
  private record Operation(int[] inputs, int[] outputs, Transform.@Nullable Kernel kernel, int tag)
      implements Serializable {}

  private final int width;
  private final int[] loads;
  private final Operation[] operations;
  private final int[] results;

  private Program(int width, int[] loads, Operation[] operations, int[] results) {
    this.width = width;
    this.loads = loads;
    this.operations = operations;
    this.results = results;
  }

  /** The positions, rising, of the input's columns that {@link #run} must be given. */
  public int[] loads() {
    return loads;
  }

  /** How many rows to give {@link #run} at once, so that all its columns fit in memory. */
  public int rowsABatch() {
    return Batch.rowsFor(
        loads.length + Stream.of(operations).mapToInt(one -> one.outputs.length).sum());
  }

  /** The results for the rows that stay; {@code reporters} gives the listener for each tag. */
  public Batch run(Batch loaded, IntFunction<Reporter> reporters) {
    Column[] slots = new Column[width];
    for (int i = 0; i < loads.length; i++) {
      slots[loads[i]] = loaded.column(i);
    }
    Batch all = new Batch(loaded.rows(), slots);
    for (Operation operation : operations) {
      if (operation.kernel == null) {
        all = keep(all, all.column(operation.inputs[0]));
        continue;
      }
      Reporter reporter = operation.tag == UNHEARD ? Reporter.NONE : reporters.apply(operation.tag);
      Column[] outputs = operation.kernel.apply(all.only(operation.inputs), reporter);
      for (int i = 0; i < outputs.length; i++) {
        slots[operation.outputs[i]] = outputs[i];
      }
    }
    return all.only(results);
  }

  private static Batch keep(Batch all, Column test) {
    int[] kept = IntStream.range(0, all.rows()).filter(row -> test.number(row) == 1).toArray();
    Column[] slots = all.columns();
    for (int i = 0; i < slots.length && kept.length < all.rows(); i++) {
      if (slots[i] != null) {
        slots[i] = slots[i].pick(kept);
      }
    }
    return new Batch(kept.length, slots);
  }

  /** Collects transforms over an input. */
  public static final class Builder {
    private final List<CellType> inputs;
    private final List<Operation> operations = new ArrayList<>();
    private int width;

    public Builder(List<CellType> inputs) {
      this.inputs = inputs;
      this.width = inputs.size();
    }

    /** A builder that goes on from here by itself. */
    public Builder copy() {
      Builder copy = new Builder(inputs);
      copy.operations.addAll(operations);
      copy.width = width;
      return copy;
    }

    /** The input's column at this position, which is also the slot's index. */
    public Slot input(int position) {
      return new Slot(position, inputs.get(position));
    }

    /** Adds columns, whose findings go to the reporter for {@code tag}. */
    public List<Slot> add(List<Slot> arguments, Transform transform, int tag) {
      List<Slot> outputs = new ArrayList<>();
      transform.types().forEach(type -> outputs.add(new Slot(width++, type)));
      operations.add(new Operation(indices(arguments), indices(outputs), transform.kernel(), tag));
      return outputs;
    }

    /** Keeps only the rows in which the column is true. */
    public void keep(Slot test) {
      operations.add(new Operation(new int[] {test.index}, new int[0], null, UNHEARD));
    }

    private static int[] indices(Collection<Slot> slots) {
      return slots.stream().mapToInt(Slot::index).toArray();
    }

    /** Works back from the results to what they need. */
    public Program build(Collection<Slot> results) {
      BitSet needed = new BitSet(width);
      results.forEach(slot -> needed.set(slot.index));
      Deque<Operation> kept = new ArrayDeque<>();
      for (int i = operations.size() - 1; i >= 0; i--) {
        Operation operation = operations.get(i);
        if (operation.kernel == null || Arrays.stream(operation.outputs).anyMatch(needed::get)) {
          kept.addFirst(operation);
          Arrays.stream(operation.inputs).forEach(needed::set);
        }
      }
      return new Program(
          width,
          needed.get(0, inputs.size()).stream().toArray(),
          kept.toArray(Operation[]::new),
          indices(results));
    }
  }
}

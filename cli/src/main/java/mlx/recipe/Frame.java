package mlx.recipe;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import mlx.runtime.column.ColumnType;
import mlx.runtime.recipe.Program;
import mlx.runtime.recipe.Program.Load;
import mlx.runtime.recipe.Program.Operation;
import mlx.runtime.recipe.Slot;
import mlx.runtime.step.Cast;
import mlx.runtime.step.Rule;
import mlx.runtime.step.Transform;
import mlx.spark.RowPartitions;
import mlx.table.Columns;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.Function2;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.JoinedRow;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * A table with computations added to it, none of them run until rows are asked for. A request reads
 * only the columns, and runs only the computations, that it depends on.
 *
 * <p>A chain of Spark projections would be analysed and compiled again for every step and every
 * pass, and cannot say in which row an expression failed. Here any number of steps is one loop.
 */
public final class Frame {
  /** Work on one partition's rows. It may be sent to another machine. */
  @FunctionalInterface
  public interface Scan<T> extends Serializable {
    /** Each array, and any text in it, is valid only until the next. */
    T over(Iterator<@Nullable Object[]> rows);
  }

  /** The columns of a computation whose failures give missing values, and where it had any. */
  public record Attempt(List<Slot> outputs, Slot flag) {}

  private final Dataset<Row> base;
  private final StructField[] fields;
  private final Map<String, Slot> sources = new LinkedHashMap<>();
  private final List<Operation> operations = new ArrayList<>();
  private final Map<Slot, Slot> standardised = new HashMap<>();
  private final Map<Slot, Slot> wholeDecimals = new HashMap<>();
  private final Optional<List<InternalRow>> held;
  private int width;

  public Frame(Dataset<Row> base) {
    this(base, RowPartitions.held(base));
  }

  private Frame(Dataset<Row> base, Optional<List<InternalRow>> held) {
    this.base = base;
    this.held = held;
    this.fields = base.schema().fields();
    for (StructField field : fields) {
      sources.put(field.name(), new Slot(width++, field.dataType()));
    }
  }

  /** The columns that the table came with, in order. */
  public Map<String, Slot> sources() {
    return Collections.unmodifiableMap(sources);
  }

  /** The column's name in the table, unless it is computed. */
  public Optional<String> sourceName(Slot slot) {
    return slot.index() < fields.length
        ? Optional.of(fields[slot.index()].name())
        : Optional.empty();
  }

  /** A frame with the same columns, and only the rows in which one of them has this value. */
  public Frame where(Slot column, Long value) {
    Frame part = new Frame(base, held);
    part.operations.addAll(operations);
    part.width = width;
    Transform test = Transform.ofRow(DataTypes.BooleanType, in -> value.equals(in[0]));
    part.add(List.of(column), test, true, -1, null);
    return part;
  }

  /** A frame whose own columns are these, followed by the position of each row. */
  Frame numbered(Map<String, Slot> columns) {
    Map<String, Slot> renamed = new LinkedHashMap<>();
    columns.values().forEach(slot -> renamed.put("c" + renamed.size(), slot));
    Dataset<Row> rows = select(renamed);
    JavaRDD<InternalRow> numbered =
        RowPartitions.rdd(rows)
            .zipWithIndex()
            .map(row -> new JoinedRow(row._1(), new GenericInternalRow(new Object[] {row._2()})));
    SparkSession spark = (SparkSession) base.sparkSession();
    return new Frame(
        spark.internalCreateDataFrame(
            numbered.rdd(), rows.schema().add("position", DataTypes.LongType), false));
  }

  /** The column in the form that {@link Values} describes. */
  public Slot standard(Slot slot) {
    DataType type = Values.standard(slot.type());
    if (type.equals(slot.type())) {
      return slot;
    }
    ColumnType kind = slot.kind();
    Transform widen = Transform.ofValue(type, value -> Values.standard(value, kind));
    Slot standard =
        standardised.computeIfAbsent(slot, raw -> add(List.of(raw), widen, false, -1, null).get(0));
    if (slot.type() instanceof DecimalType decimal && decimal.scale() == 0) {
      wholeDecimals.put(standard, slot);
    }
    return standard;
  }

  /**
   * The column as a rule takes it. A whole decimal, such as a long id, reaches a cast as it was
   * stored, since a double could not hold its digits.
   */
  public Slot inputOf(Rule rule, Slot standard) {
    Slot stored = wholeDecimals.get(standard);
    return stored != null && rule instanceof Cast.Conversion ? stored : standard;
  }

  /** Adds columns. A failure is an error, which names {@code blame} and the row. */
  List<Slot> compute(List<Slot> inputs, Transform computation, String blame) {
    return add(inputs, computation, false, -1, blame);
  }

  /** Adds columns. A failure gives missing values. */
  public Attempt attempt(List<Slot> inputs, Transform computation) {
    Slot flag = new Slot(width++, DataTypes.BooleanType);
    return new Attempt(add(inputs, computation, false, flag.index(), null), flag);
  }

  /** Keeps only the rows in which the column is true. */
  void keep(Slot test) {
    add(List.of(test), Transform.ofValue(test.type(), truth -> truth), true, -1, null);
  }

  private List<Slot> add(
      List<Slot> inputs, Transform work, boolean filters, int flag, @Nullable String blame) {
    List<Slot> outputs = new ArrayList<>();
    for (DataType type : work.types()) {
      outputs.add(new Slot(width++, type));
    }
    Slot number = blame == null ? null : sources.get(Columns.ROW);
    int row = number == null ? -1 : number.index();
    operations.add(
        new Operation(indices(inputs), indices(outputs), work.kernel(), filters, flag, blame, row));
    return outputs;
  }

  private static int[] indices(Collection<Slot> slots) {
    return slots.stream().mapToInt(Slot::index).toArray();
  }

  /** Whether the table is small enough to be in the driver's memory. */
  public boolean isHeld() {
    return held.isPresent();
  }

  /** Whether tasks run in this JVM, so that gathering their rows moves none between machines. */
  public boolean isOnThisMachine() {
    return isHeld() || base.sparkSession().sparkContext().isLocal();
  }

  /** One pass over these columns, with a result for each partition, in order. */
  public <T> List<T> scan(List<Slot> columns, Scan<T> scan) {
    if (isHeld()) {
      Program program = plan(columns, false);
      return List.of(scan.over(program.run(held.orElseThrow().iterator(), Frame::results)));
    }
    return rdd(columns).mapPartitions(rows -> List.of(scan.over(rows)).iterator()).collect();
  }

  /** One pass whose results, which may be large, are merged as they arrive, in any order. */
  public <T> Optional<T> reduce(List<Slot> columns, Scan<T> scan, Function2<T, T, T> merge) {
    if (isHeld()) {
      return Optional.of(scan(columns, scan).get(0));
    }
    JavaRDD<T> parts = rdd(columns).mapPartitions(rows -> List.of(scan.over(rows)).iterator());
    return parts.getNumPartitions() == 0 ? Optional.empty() : Optional.of(parts.reduce(merge));
  }

  /** These columns, for work that stays distributed. Each array is valid until the next. */
  public JavaRDD<@Nullable Object[]> rdd(List<Slot> columns) {
    Program program = plan(columns, true);
    return RowPartitions.rdd(narrowedTo(program))
        .mapPartitions(rows -> program.run(rows, Frame::results));
  }

  private static @Nullable Object[] results(InternalRow input, @Nullable Object[] results) {
    return results;
  }

  long count() {
    Scan<Long> counting =
        rows -> {
          long count = 0;
          for (; rows.hasNext(); rows.next()) {
            count++;
          }
          return count;
        };
    return scan(List.of(), counting).stream().mapToLong(Long::longValue).sum();
  }

  /** A table of exactly these columns. */
  Dataset<Row> select(Map<String, Slot> columns) {
    Program program = plan(columns.values(), !isHeld());
    if (program.operations().isEmpty() && !isHeld()) {
      return base.select(
          columns.entrySet().stream()
              .map(column -> source(column.getValue().index()).as(column.getKey()))
              .toArray(Column[]::new));
    }
    return RowPartitions.transform(
        isHeld() ? base : narrowedTo(program),
        schema(List.of(), columns),
        rows -> program.run(rows, (input, cells) -> new GenericInternalRow(cells)));
  }

  /** The table as it came, with these columns after its own. */
  public Dataset<Row> append(Map<String, Slot> columns) {
    if (columns.isEmpty()) {
      return base;
    }
    Program program = plan(columns.values(), false);
    return RowPartitions.transform(
        base,
        schema(List.of(fields), columns),
        rows ->
            program.run(
                rows, (input, cells) -> new JoinedRow(input, new GenericInternalRow(cells))));
  }

  private static StructType schema(List<StructField> first, Map<String, Slot> columns) {
    List<StructField> all = new ArrayList<>(first);
    columns.forEach((name, slot) -> all.add(DataTypes.createStructField(name, slot.type(), true)));
    return new StructType(all.toArray(StructField[]::new));
  }

  private Column source(int index) {
    return Columns.col(fields[index].name());
  }

  /** The table with only the columns that a narrowed program loads. */
  private Dataset<Row> narrowedTo(Program program) {
    Column[] loaded =
        program.loads().stream().map(load -> source(load.slot().index())).toArray(Column[]::new);
    return loaded.length < fields.length ? base.select(loaded) : base;
  }

  /** Works back from the results. If {@code narrowed}, the input holds only what is loaded. */
  private Program plan(Collection<Slot> results, boolean narrowed) {
    BitSet needed = new BitSet(width);
    results.forEach(slot -> needed.set(slot.index()));
    List<Operation> kept = new ArrayList<>();
    for (int i = operations.size() - 1; i >= 0; i--) {
      Operation operation = operations.get(i);
      if (operation.filters()
          || (operation.flag() >= 0 && needed.get(operation.flag()))
          || Arrays.stream(operation.outputs()).anyMatch(needed::get)) {
        kept.add(operation);
        Arrays.stream(operation.inputs()).forEach(needed::set);
        if (operation.rowNumber() >= 0) {
          needed.set(operation.rowNumber());
        }
      }
    }
    Collections.reverse(kept);
    List<Load> loads = new ArrayList<>();
    for (int i = needed.nextSetBit(0); i >= 0 && i < fields.length; i = needed.nextSetBit(i + 1)) {
      loads.add(new Load(narrowed ? loads.size() : i, new Slot(i, fields[i].dataType())));
    }
    return new Program(width, loads, kept, indices(results));
  }
}

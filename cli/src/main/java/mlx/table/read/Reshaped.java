package mlx.table.read;

import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import mlx.engine.Engine;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.parse.Markers;
import mlx.runtime.parse.ValueParser;
import mlx.table.Cells;
import mlx.table.Columns;
import mlx.table.FileSource;
import mlx.table.Source;
import mlx.table.SparkSource;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Sources one after another, with their columns matched by name and converted to one schema. */
public final class Reshaped extends FileSource {
  /**
   * One source.
   *
   * @param constants the text of columns that it lacks, such as those of its directory's name
   */
  public record Piece(String name, FileSource source, Map<String, String> constants) {}

  /** Gives one cell of the result from a row of a piece. */
  private interface Getter {
    @Nullable Object get(InternalRow row);
  }

  private final List<Piece> pieces;
  private final ValueParser values;

  public Reshaped(Engine engine, StructType schema, List<Piece> pieces, ValueParser values) {
    super(engine, schema, pieces.stream().mapToLong(piece -> piece.source().count()).sum());
    this.pieces = pieces;
    this.values = values;
  }

  /** The source with only these columns and its row number. */
  public static Source keeping(Engine engine, Source source, List<Field> kept) {
    List<StructField> fields =
        Stream.concat(kept.stream().map(Field::name), Stream.of(Columns.ROW))
            .distinct()
            .filter(name -> source.schema().getFieldIndex(name).isDefined())
            .map(name -> source.schema().apply(name))
            .toList();
    return source
        .onDriver(engine)
        .<Source>map(
            rows ->
                new Reshaped(
                    engine,
                    DataTypes.createStructType(fields),
                    List.of(new Piece("", rows, Map.of())),
                    ValueParser.PLAIN))
        .orElseGet(
            () ->
                new SparkSource(
                    source
                        .dataset()
                        .select(
                            fields.stream()
                                .map(field -> Columns.col(field.name()))
                                .toArray(Column[]::new))));
  }

  @Override
  public <T> void scan(Function<Iterator<InternalRow>, T> work, Predicate<T> sink) {
    AtomicBoolean wanted = new AtomicBoolean(true);
    long rowsBefore = 0;
    for (int i = 0; i < pieces.size() && wanted.get(); i++) {
      Piece piece = pieces.get(i);
      long offset = rowsBefore;
      List<Getter> getters =
          Stream.of(schema().fields()).map(field -> getter(piece, field, offset)).toList();
      piece
          .source()
          .scan(
              rows -> work.apply(converted(rows, getters)),
              result -> {
                wanted.set(sink.test(result));
                return wanted.get();
              });
      rowsBefore += piece.source().count();
    }
  }

  private Getter getter(Piece piece, StructField field, long rowsBefore) {
    StructType own = piece.source().schema();
    DataType to = field.dataType();
    if (own.getFieldIndex(field.name()).isEmpty()) {
      String text = piece.constants().get(field.name());
      Object constant = text == null ? null : convert(text, piece, field);
      return row -> constant;
    }
    int i = own.fieldIndex(field.name());
    DataType from = own.fields()[i].dataType();
    if (field.name().equals(Columns.ROW)) {
      return row -> rowsBefore + row.getLong(i);
    } else if (from.sameType(to)) {
      return row -> row.isNullAt(i) ? null : row.get(i, from);
    }
    return row -> {
      String text = Cells.text(row, i, from);
      return text == null ? null : convert(text, piece, field);
    };
  }

  private @Nullable Object convert(String text, Piece piece, StructField field) {
    ColumnType type = ColumnType.of(field.dataType());
    Object value = values.parse(text, type);
    if (value == null && !text.isBlank() && !Markers.USUAL.isMissing(text.strip(), true)) {
      throw ValueParser.unfit(piece.name(), field.name(), text, type);
    }
    return value;
  }

  private static Iterator<InternalRow> converted(Iterator<InternalRow> rows, List<Getter> getters) {
    @Nullable Object[] cells = new Object[getters.size()];
    InternalRow result = new GenericInternalRow(cells);
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return rows.hasNext();
      }

      @Override
      public InternalRow next() {
        InternalRow row = rows.next();
        for (int i = 0; i < cells.length; i++) {
          cells[i] = getters.get(i).get(row);
        }
        return result;
      }
    };
  }

  @Override
  public long bytes() {
    return pieces.stream().mapToLong(piece -> piece.source().bytes()).sum();
  }
}

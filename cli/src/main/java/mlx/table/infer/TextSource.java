package mlx.table.infer;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import mlx.core.Context;
import mlx.runtime.column.Batch;
import mlx.runtime.column.Column;
import mlx.runtime.column.LongColumn;
import mlx.spark.SparkTypes;
import mlx.table.RawColumn;
import mlx.table.read.Source;
import org.apache.spark.sql.types.StructType;

/**
 * Surveyed files, read as one table with settled types. The schema's last column is the row number,
 * which is counted unless a piece has it.
 */
public record TextSource(Context context, StructType schema, List<Piece> pieces) implements Source {

  /**
   * One file's share of the table.
   *
   * @param columns by position in the table, whichever of them the file has
   */
  record Piece(Survey survey, Map<Integer, Located> columns) {}

  /** A column, and its position in its file. */
  record Located(int position, FieldConverter column) {}

  @Override
  public long count() {
    return pieces.stream().mapToLong(piece -> piece.survey.rows).sum();
  }

  /** Text that was too large to keep is never small, since each pass would have to parse it. */
  @Override
  public long bytes() {
    return pieces.stream().mapToLong(piece -> piece.survey.bytes).sum();
  }

  @Override
  public <T> void scan(int[] columns, Function<Iterator<Batch>, T> pass, Predicate<T> sink) {
    long rowsBefore = 0;
    for (Piece piece : pieces) {
      long offset = rowsBefore;
      Function<RawBlock, T> typed =
          block ->
              pass.apply(batches(piece, block, columns, offset + piece.survey.rowsBefore(block)));
      if (!piece.survey.rescan(context, typed, sink)) {
        return;
      }
      rowsBefore += piece.survey.rows;
    }
  }

  /** The same table as one source for each file. */
  public List<Source> byFile() {
    return pieces.stream()
        .<Source>map(piece -> new TextSource(context, schema, List.of(piece)))
        .toList();
  }

  /** A block's rows, looked up in the converted values of its distinct fields. */
  private Iterator<Batch> batches(Piece piece, RawBlock block, int[] columns, long rowsBefore) {
    Column[] distinct = new Column[columns.length];
    int[][] codes = new int[columns.length][];
    int[] absent = new int[block.rows()];
    for (int c = 0; c < columns.length; c++) {
      Located located = piece.columns.get(columns[c]);
      if (located != null && block.has(located.position)) {
        RawColumn fields = block.column(located.position);
        distinct[c] = located.column.convert(block, fields);
        codes[c] = fields.codes();
      } else if (columns[c] == schema.size() - 1) {
        distinct[c] = LongColumn.counting(rowsBefore, block.rows());
        codes[c] = IntStream.range(0, block.rows()).toArray();
      } else {
        distinct[c] =
            Column.of(SparkTypes.kind(schema.fields()[columns[c]].dataType()), 1, row -> null);
        codes[c] = absent;
      }
    }
    int most = Batch.rowsFor(columns.length);
    return IntStream.iterate(0, from -> from < block.rows(), from -> from + most)
        .mapToObj(
            from -> {
              int to = Math.min(block.rows(), from + most);
              Column[] picked = new Column[columns.length];
              Arrays.setAll(picked, c -> distinct[c].pick(Arrays.copyOfRange(codes[c], from, to)));
              return new Batch(to - from, picked);
            })
        .iterator();
  }
}

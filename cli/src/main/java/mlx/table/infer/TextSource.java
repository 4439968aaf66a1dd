package mlx.table.infer;

import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Predicate;
import mlx.engine.Engine;
import mlx.table.FileSource;
import mlx.table.RawColumn;
import mlx.table.csv.DelimitedFile;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Surveyed files, read as one table with settled types. */
public final class TextSource extends FileSource {
  /**
   * One file's share of the table.
   *
   * @param columns by position in the table, whichever of them the file has
   */
  record Piece(Survey survey, Map<Integer, Located> columns) {}

  /** A column, and its position in its file. */
  record Located(int position, FieldConverter column) {}

  private final List<Piece> pieces;

  /** The schema's last column is the row number, which is counted unless a piece has it. */
  TextSource(Engine engine, StructType schema, List<Piece> pieces) {
    super(engine, schema, pieces.stream().mapToLong(piece -> piece.survey().rows).sum());
    this.pieces = pieces;
  }

  @Override
  public <T> void scan(Function<Iterator<InternalRow>, T> work, Predicate<T> sink) {
    long rowsBefore = 0;
    for (Piece piece : pieces) {
      long offset = rowsBefore;
      Function<RawBlock, T> typed =
          block ->
              work.apply(
                  new Rows(
                      piece, block, offset + piece.survey().rowsBefore(block), schema().size()));
      try {
        if (!piece.survey().rescan(engine.context(), typed, sink)) {
          return;
        }
      } catch (DelimitedFile.Malformed e) {
        throw e.error;
      }
      rowsBefore += piece.survey().rows;
    }
  }

  /** The same table as one source for each file. */
  public List<FileSource> byFile() {
    return pieces.stream()
        .<FileSource>map(piece -> new TextSource(engine, schema(), List.of(piece)))
        .toList();
  }

  @Override
  public long bytes() {
    return pieces.stream().mapToLong(piece -> piece.survey().bytes).sum() / 2;
  }

  /** A block's rows, looked up in the converted values of its distinct fields. */
  private static final class Rows implements Iterator<InternalRow> {
    private final int[] positions;
    private final int[][] codes;
    private final @Nullable Object[][] values;
    private final @Nullable Object[] cells;
    private final InternalRow row;
    private final long rowsBefore;
    private final int rows;
    private int next;

    Rows(Piece piece, RawBlock block, long rowsBefore, int width) {
      this.rowsBefore = rowsBefore;
      this.rows = block.rows();
      this.cells = new Object[width];
      this.row = new GenericInternalRow(cells);
      this.positions =
          piece.columns().entrySet().stream()
              .filter(entry -> entry.getValue().position() < block.width())
              .mapToInt(Map.Entry::getKey)
              .toArray();
      this.codes = new int[positions.length][];
      this.values = new Object[positions.length][];
      for (int i = 0; i < positions.length; i++) {
        Located located = Objects.requireNonNull(piece.columns().get(positions[i]));
        RawColumn column = block.column(located.position());
        codes[i] = column.codes();
        values[i] = located.column().convert(block, column);
      }
    }

    @Override
    public boolean hasNext() {
      return next < rows;
    }

    @Override
    public InternalRow next() {
      if (!hasNext()) {
        throw new NoSuchElementException();
      }
      cells[cells.length - 1] = rowsBefore + next + 1;
      for (int i = 0; i < positions.length; i++) {
        cells[positions[i]] = values[i][codes[i][next]];
      }
      next++;
      return row;
    }
  }
}

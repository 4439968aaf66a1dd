package mlx.table.csv;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import mlx.core.Context;
import mlx.core.Progress;
import mlx.engine.OrderedExecutor;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.table.Limits;
import mlx.table.RawColumn;
import mlx.table.infer.Evidence;
import mlx.table.infer.Heading;
import mlx.table.infer.Kinds;
import mlx.table.infer.RawBlock;
import mlx.table.infer.TextFile;
import mlx.table.read.Compression;
import mlx.table.read.Encodings;
import mlx.table.read.Input;
import mlx.table.read.ReadOptions;

/** Delimited text whose encoding, dialect and heading are known, read a block at a time. */
public final class DelimitedFile implements TextFile {
  private static final int BLOCK_BYTES = 4 << 20;
  private static final int BLOCK_BYTES_PER_COLUMN = 4 << 10;
  private static final int FIRST_READ = 1 << 16;

  /**
   * Where the rows are, and what to do with those that are not like the rest.
   *
   * @param start where the rows start in the UTF-8 text
   * @param quotedHeader whether the header has quotes that it does not need
   * @param spare the empty fields that every record has beyond the header's
   */
  record ScanPlan(
      Charset charset,
      Dialect dialect,
      Heading heading,
      DialectSample.Position start,
      boolean quotedHeader,
      int spare) {}

  /** A record that does not fit the dialect, where another dialect might do better. */
  public static final class Malformed extends RuntimeException {
    public final MlxException error;
    final long line;

    Malformed(MlxException error, long line) {
      super(error);
      this.error = error;
      this.line = line;
    }
  }

  private final Context context;
  private final Input input;
  private final ScanPlan plan;
  private final Shape shape;
  private final boolean setsAside;
  private final boolean keepsEmptyRows;
  private final List<byte[]> header;

  DelimitedFile(
      Context context, Input input, ScanPlan plan, ReadOptions options, boolean keepsEmptyRows) {
    this.context = context;
    this.input = input;
    this.plan = plan;
    this.setsAside = options.badRows() != null;
    this.keepsEmptyRows = keepsEmptyRows;
    this.shape =
        plan.heading()
            .shape(
                options,
                input.name(),
                plan.dialect().describe() + ", " + Encodings.describe(plan.charset()));
    List<String> names = plan.heading().names();
    this.header =
        names != null && plan.heading().certain()
            ? names.stream().map(name -> name.getBytes(UTF_8)).toList()
            : List.of();
  }

  @Override
  public Input input() {
    return input;
  }

  @Override
  public Shape shape() {
    return shape;
  }

  @Override
  public Optional<Heading> heading() {
    return Optional.of(plan.heading());
  }

  @Override
  public char delimiter() {
    return plan.dialect().delimiter();
  }

  @Override
  public Quoting quoting(List<Evidence> columns) {
    boolean habit =
        plan.quotedHeader() || columns.stream().anyMatch(column -> column.plainTextQuoted);
    boolean anyBare =
        columns.stream().anyMatch(column -> column.bare > 0 || !column.bareMarkers.isEmpty());
    if (!anyBare
        && (habit || columns.stream().filter(column -> column.allAre(Kinds.NUMBER)).count() > 1)) {
      return Quoting.ALL;
    }
    return habit ? Quoting.STRINGS : Quoting.MINIMAL;
  }

  @Override
  public <T> void scan(Function<RawBlock, T> work, Predicate<T> sink) {
    int size =
        (int)
            Math.min(
                Limits.RECORD_BYTES,
                Math.max(BLOCK_BYTES, (long) BLOCK_BYTES_PER_COLUMN * plan.heading().width()));
    try (InputStream in = Encodings.open(input, plan.charset());
        Progress progress =
            context.progress(
                "reading",
                input.compression() == Compression.NONE
                    ? Files.size(input.path())
                    : Files.size(input.path()) * 4);
        OrderedExecutor<T> pipeline = new OrderedExecutor<>(context, sink)) {
      in.skipNBytes(plan.start().offset());
      byte[] buffer = new byte[FIRST_READ + RawColumn.SLACK];
      int filled = 0;
      long line = plan.start().line();
      for (int index = 0; ; ) {
        int capacity = buffer.length - RawColumn.SLACK;
        filled += in.readNBytes(buffer, filled, capacity - filled);
        boolean last = filled < capacity;
        CsvTokenizer skipped = new CsvTokenizer(buffer, 0, filled, plan.dialect(), line);
        int cut = last ? filled : capacity < size ? 0 : skipped.skipWhole();
        if (cut == 0 && !last) {
          if (capacity >= Limits.RECORD_BYTES) {
            pipeline.finish();
            throw new Malformed(Limits.recordTooLong(input.name() + ", line " + line), line);
          }
          buffer =
              Arrays.copyOf(
                  buffer,
                  Math.min(Limits.RECORD_BYTES, Math.max(size, capacity * 2)) + RawColumn.SLACK);
          continue;
        }
        Chunk chunk = new Chunk(buffer, cut, line, index++, last);
        if (!pipeline.submit(() -> work.apply(parse(chunk))) || last) {
          break;
        }
        progress.advance(cut);
        line = skipped.nextLine();
        filled -= cut;
        buffer = new byte[Math.max(size, filled) + RawColumn.SLACK];
        System.arraycopy(chunk.text(), cut, buffer, 0, filled);
      }
      pipeline.finish();
    } catch (IOException e) {
      throw input.unreadable(e);
    }
  }

  /** Whole records at the start of an array. */
  private record Chunk(byte[] text, int length, long firstLine, int index, boolean last) {}

  private RawBlock parse(Chunk chunk) {
    Encodings.check(chunk.text(), chunk.length(), chunk.length(), chunk.firstLine());
    RawBlock block = new RawBlock(input.name() + ", line ", chunk.index());
    int width = plan.heading().width();
    RawColumn[] columns =
        IntStream.range(0, width).mapToObj(block::column).toArray(RawColumn[]::new);
    CsvTokenizer record =
        new CsvTokenizer(chunk.text(), 0, chunk.length(), plan.dialect(), chunk.firstLine());
    while (record.next()) {
      boolean fits =
          record.fault() == null
              && (record.fields() == width
                  || (record.fields() == width + plan.spare() && record.isEmptyFrom(width)));
      // In a file of one column, a blank line is a missing value.
      if (width > 1 && record.isEmptyFrom(0) && !(fits && keepsEmptyRows)) {
        block.emptyRows += fits ? 1 : 0;
      } else if (!fits) {
        reject(record, block);
      } else if (isHeader(record)) {
        block.repeatedHeaders++;
      } else {
        for (int i = 0; i < width; i++) {
          record.addTo(columns[i], i);
        }
        block.endRow(record.line());
      }
    }
    return chunk.last() ? block.seal().withoutTotal() : block.seal();
  }

  private boolean isHeader(CsvTokenizer record) {
    for (int i = 0; i < header.size(); i++) {
      if (!record.sameAs(i, header.get(i))) {
        return false;
      }
    }
    return !header.isEmpty();
  }

  private void reject(CsvTokenizer record, RawBlock block) {
    String fault = record.fault();
    String problem =
        fault != null
            ? fault
            : Words.count(record.fields(), "field") + ", expected " + plan.heading().width();
    if (setsAside) {
      block.badRows.add(new RawBlock.BadRow(record.line(), problem, record.bytes()));
      return;
    }
    String remedy =
        "Correct the line, give "
            + (fault != null ? "--quote none if quotes are plain text" : "--delimiter or --skip")
            + ", or set such records aside with mlx ingest --bad-rows FILE.";
    throw new Malformed(
        MlxException.badData(input.name() + ", line " + record.line() + ": " + problem, remedy),
        record.line());
  }
}

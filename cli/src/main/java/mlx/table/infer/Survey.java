package mlx.table.infer;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import mlx.core.Context;
import mlx.engine.OrderedExecutor;
import mlx.runtime.common.MlxException;
import mlx.runtime.parse.Dates;
import mlx.runtime.parse.Markers;
import mlx.table.read.ReadOptions;
import org.jspecify.annotations.Nullable;

/**
 * The first pass over a file, which sees every field. Its blocks are kept if they fit in memory,
 * and otherwise the file is read again when its rows are needed.
 */
public final class Survey {

  private record Seen(RawBlock block, Map<Integer, Evidence> columns) {}

  public final TextFile file;
  public final List<Evidence> columns = new ArrayList<>();
  public long rows;
  long bytes;
  public long emptyRows;
  public long repeatedHeaders;
  public long badRows;
  public RawBlock.@Nullable BadRow firstBad;
  RawBlock.@Nullable Total total;

  private final List<Long> rowsBefore = new ArrayList<>();
  private final long room;
  private @Nullable List<RawBlock> kept = new ArrayList<>();

  public Survey(TextFile file, ReadOptions options, long room) {
    this.file = file;
    this.room = room;
    Markers markers = Markers.of(options.missing());
    Dates dates = options.dates();
    file.scan(
        block ->
            new Seen(
                block,
                IntStream.range(0, block.width())
                    .filter(block::has)
                    .boxed()
                    .collect(
                        Collectors.toMap(
                            i -> i, i -> Evidence.of(block, i, markers, dates, file.delimiter())))),
        this::add);
    while (columns.size() < file.shape().names().size()) {
      columns.add(new Evidence());
    }
  }

  private boolean add(Seen seen) {
    RawBlock block = seen.block();
    while (columns.size() < block.width()) {
      columns.add(new Evidence());
    }
    seen.columns().forEach((i, evidence) -> columns.get(i).add(evidence));
    rowsBefore.add(rows);
    rows += block.rows();
    bytes += block.size();
    emptyRows += block.emptyRows;
    total = block.total;
    repeatedHeaders += block.repeatedHeaders;
    badRows += block.badRows.size();
    if (firstBad == null && !block.badRows.isEmpty()) {
      firstBad = block.badRows.get(0);
    }
    if (bytes > room) {
      kept = null;
    } else if (kept != null) {
      kept.add(block);
    }
    return true;
  }

  /** The memory that the kept blocks take. */
  public long keptBytes() {
    return kept == null ? 0 : bytes;
  }

  /** The file's rows before this block, which must be as the first pass saw it. */
  long rowsBefore(RawBlock block) {
    int next = block.index() + 1;
    if (next > rowsBefore.size()
        || rowsBefore.get(block.index()) + block.rows()
            != (next < rowsBefore.size() ? rowsBefore.get(next) : rows)) {
      throw changed();
    }
    return rowsBefore.get(block.index());
  }

  private MlxException changed() {
    return MlxException.failure(
        file.input().name() + ": changed while it was being read",
        "Try again once it is complete.");
  }

  /** Goes through the blocks again, and returns whether the sink wants more. */
  public <T> boolean rescan(Context context, Function<RawBlock, T> work, Predicate<T> sink) {
    AtomicBoolean wanted = new AtomicBoolean(true);
    AtomicInteger blocks = new AtomicInteger();
    Predicate<T> watched =
        result -> {
          blocks.incrementAndGet();
          wanted.set(sink.test(result));
          return wanted.get();
        };
    if (kept == null) {
      file.scan(work, watched);
    } else {
      try (OrderedExecutor<T> pipeline = new OrderedExecutor<>(context, watched)) {
        for (int i = 0; i < kept.size() && wanted.get(); i++) {
          RawBlock block = kept.get(i);
          pipeline.submit(() -> work.apply(block));
        }
        pipeline.finish();
      }
    }
    if (wanted.get() && blocks.get() != rowsBefore.size()) {
      throw changed();
    }
    return wanted.get();
  }
}

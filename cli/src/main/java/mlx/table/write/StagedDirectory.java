package mlx.table.write;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import mlx.core.Context;
import mlx.core.Scratch;
import mlx.runtime.common.MlxException;
import mlx.runtime.recipe.History;
import mlx.table.Table;
import mlx.table.parquet.Footer;
import mlx.table.parquet.ParquetOutput;
import mlx.table.parquet.ParquetSink;
import mlx.table.parquet.PartStore;
import org.apache.spark.sql.types.StructType;

/**
 * A table as a directory of Parquet files, each with the recipe. It is made beside its target and
 * renamed, and replaces only a directory that holds nothing but such files.
 */
final class StagedDirectory implements TableWriter.Staged {
  private static final Pattern PART = Pattern.compile("part-\\d{5,}\\.parquet");

  private final Context context;
  private final String name;
  private final Path target;
  private final Path staged;
  private long rows;
  private int files;

  private StagedDirectory(Context context, String name) throws IOException {
    this.context = context;
    this.name = name;
    Path given = context.resolve(name);
    this.target = Files.exists(given) ? given.toRealPath() : given;
    requireReplaceable();
    this.staged = Files.createDirectory(hiddenSibling());
  }

  static StagedDirectory write(Table table, TableWriter.Destination to) {
    if (to.name().equals("-") || to.resolved() != Format.PARQUET) {
      throw MlxException.usage(
          "--parts writes a directory of Parquet files", "Name it with -o DIRECTORY.");
    }
    try {
      StagedDirectory directory = new StagedDirectory(table.engine().context(), to.name());

      directory.fill(table);
      return directory;
    } catch (UncheckedIOException e) {
      throw MlxException.cannotWrite(to.name(), Objects.requireNonNull(e.getCause()));
    } catch (IOException e) {
      throw MlxException.cannotWrite(to.name(), e);
    }
  }

  private void fill(Table table) throws IOException {
    StructType schema = table.schema();
    PartStore store = new PartStore(table, table.batches());
    List<PartStore.PartFile> parts = new ArrayList<>();
    store.encode(ParquetOutput.encoder(schema), parts::add);
    String set = UUID.randomUUID().toString();
    History history = table.lateHistory();
    PartStore.Joiner copying =
        (part, count) -> {
          try (ParquetSink sink = nextFile(schema)) {
            sink.append(part);
            sink.end(Footer.of(schema, count, set, parts.size(), history));
          }
        };
    parts.forEach(part -> rows += store.join(part, copying));
    if (parts.isEmpty()) {
      try (ParquetSink sink = nextFile(schema)) {
        sink.end(Footer.of(schema, 0, set, 1, history));
      }
    }
  }

  private ParquetSink nextFile(StructType schema) throws IOException {
    return new ParquetSink(
        staged.resolve(String.format(Locale.ROOT, "part-%05d.parquet", files++)), schema);
  }

  private Path hiddenSibling() {
    return context.scratch().newPathBeside(target);
  }

  private void requireReplaceable() throws IOException {
    if (!Files.exists(target)) {
      return;
    }
    if (Files.isDirectory(target)) {
      try (Stream<Path> entries = Files.list(target)) {
        if (entries.allMatch(
            entry ->
                Files.isRegularFile(entry)
                    && PART.matcher(entry.getFileName().toString()).matches())) {
          return;
        }
      }
    }
    throw MlxException.failure(
        name + ": exists, and is not a directory that holds only a table's parts",
        "Remove it, or name another.");
  }

  @Override
  public long rows() {
    return rows;
  }

  @Override
  public void commit() {
    context.checkCancelled();

    Path old = hiddenSibling();
    try {
      requireReplaceable();
      context.caller().devices().willChangeFile();
      // A rename cannot replace a directory that has files, so the old one steps aside first.
      boolean replacing = Files.exists(target);
      if (replacing) {
        Files.move(target, old, StandardCopyOption.ATOMIC_MOVE);
      }
      try {
        Files.move(staged, target, StandardCopyOption.ATOMIC_MOVE);
      } catch (IOException e) {
        if (replacing) {
          Files.move(old, target, StandardCopyOption.ATOMIC_MOVE);
        }
        throw e;
      }
      Scratch.deleteTree(old);
    } catch (IOException e) {
      throw MlxException.cannotWrite(name, e);
    }
  }

  @Override
  public void close() {
    Scratch.deleteTree(staged);
  }
}

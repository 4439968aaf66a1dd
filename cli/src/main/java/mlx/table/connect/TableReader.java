package mlx.table.connect;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import mlx.core.Context;
import mlx.core.Uris;
import mlx.engine.Engine;
import mlx.runtime.column.Field;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.spark.SparkTypes;
import mlx.table.Table;
import mlx.table.csv.DelimitedReader;
import mlx.table.infer.RawBlock;
import mlx.table.infer.Survey;
import mlx.table.json.JsonFile;
import mlx.table.parquet.OrcFiles;
import mlx.table.parquet.ParquetFile;
import mlx.table.read.Compression;
import mlx.table.read.Encodings;
import mlx.table.read.Input;
import mlx.table.read.Inputs;
import mlx.table.read.Loaded;
import mlx.table.read.ReadOptions;
import mlx.table.xlsx.WorkbookFile;

/** Reads a table in any format. */
public final class TableReader {
  private final Engine engine;
  private final Context context;
  private final ReadOptions options;
  private final String place;
  private final Map<Input, ParquetFile> typed = new LinkedHashMap<>();
  private final Map<Input, Survey> surveyed = new LinkedHashMap<>();
  private final List<Input> files = new ArrayList<>();

  private final Set<Content> contents = EnumSet.noneOf(Content.class);

  private TableReader(Engine engine, ReadOptions options, String place) {
    this.engine = engine;
    this.context = engine.context();
    this.options = options;
    this.place = place;
  }

  /** Reads files, globs and directories as one table; none, or {@code -}, is standard input. */
  public static Table read(Engine engine, List<String> inputs, ReadOptions options) {
    List<Input> files = Inputs.expand(engine.context(), inputs);
    String place = files.size() == 1 ? files.get(0).name() : Words.list(inputs);
    TableReader reader = new TableReader(engine, options, place);
    for (Input file : files) {
      reader.open(file, files.size() > 1);
    }
    Loaded loaded = reader.load();
    if (options.explain()) {
      reader.explain(loaded);
    }
    reader.setAside();
    return new Table(engine, place, SourceRows.of(engine, loaded.source()), loaded.history());
  }

  private void open(Input file, boolean oneOfMany) {
    context.checkCancelled();
    byte[] head = Content.head(file);
    if (head.length == 0 && oneOfMany) {
      context.notes().note(file.name() + ": is empty, and was left out");
      return;
    }
    files.add(file);
    if (typed.containsKey(file) || surveyed.containsKey(file)) {
      return;
    }
    Charset charset =
        Objects.requireNonNullElseGet(options.layout().encoding(), () -> Encodings.detect(head));
    Content content = Content.of(file, head, charset, options);
    contents.add(content);
    long room = engine.budget().available();
    switch (content) {
      case PARQUET -> typed.put(file, ParquetFile.open(seekable(file, true), context.notes()));
      case ORC ->
          typed.put(
              file,
              ParquetFile.open(
                  OrcFiles.toParquet(context, seekable(file, false)), context.notes()));
      case WORKBOOK ->
          keep(file, WorkbookFile.survey(context, seekable(file, false), options, room));
      case JSON ->
          keep(file, new Survey(new JsonFile(context, file, options, charset), options, room));
      case DELIMITED -> keep(file, DelimitedReader.survey(context, file, options, charset, room));
    }
  }

  private void keep(Input file, Survey survey) {
    surveyed.put(file, survey);
    engine.budget().hold(survey.keptBytes());
  }

  /** The file itself, or a copy if it is compressed as a whole, or remote and needed here. */
  private Input seekable(Input file, boolean anywhere) {
    try {
      if (file.compression() == Compression.NONE && (anywhere || Uris.isLocal(file.path()))) {
        return file;
      }
      Path copy = context.scratch().newPath(".unpacked");
      try (InputStream in = file.open()) {
        Files.copy(in, copy);
      }
      return file.at(copy);
    } catch (IOException e) {
      throw file.unreadable(e);
    }
  }

  private Loaded load() {
    if (files.isEmpty()) {
      throw MlxException.badData(place + ": every file is empty", "Check the step that made them.");
    }
    Combination combination = new Combination(engine, place, options);
    if (typed.isEmpty()) {
      return combination.ofText(files, files.stream().map(surveyed::get).toList());
    }
    return combination.ofTyped(files, typed, surveyed);
  }

  private void explain(Loaded loaded) {
    List<Field> fields = SparkTypes.fields(loaded.source().schema());
    String types =
        fields.stream()
            .collect(Collectors.groupingBy(Field::type, TreeMap::new, Collectors.counting()))
            .entrySet()
            .stream()
            .map(entry -> entry.getValue() + " " + entry.getKey())
            .collect(Collectors.joining(", "));
    context
        .notes()
        .note(
            place
                + ": "
                + Words.count(loaded.source().count(), "row")
                + ", "
                + Words.count(fields.size(), "column")
                + " ("
                + types
                + "); "
                + (files.size() > 1 ? Words.count(files.size(), "file") + ", " : "")
                + (contents.size() > 1
                    ? "in several formats"
                    : contents.contains(Content.ORC) ? "ORC" : loaded.description()));
    if (loaded.source().count() == 0) {
      context.notes().warn(place + ": has no rows");
    }
  }

  /** Writes the malformed records as they were, so that they can be corrected and read again. */
  private void setAside() {
    Path target = options.badRows();
    if (target == null) {
      return;
    }
    try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(target))) {
      for (Survey survey : surveyed.values()) {
        RawBlock.BadRow first = survey.firstBad;
        if (first != null) {
          survey.rescan(context, block -> block.badRows, rows -> append(rows, out));
          context
              .notes()
              .warn(
                  survey.file.input().name()
                      + ": set aside "
                      + Words.count(survey.badRows, "malformed record")
                      + ", the first at line "
                      + first.line()
                      + ": "
                      + first.problem());
        }
      }
    } catch (IOException e) {
      throw MlxException.cannotWrite("--bad-rows", e);
    }
  }

  private static boolean append(List<RawBlock.BadRow> rows, OutputStream out) {
    try {
      for (RawBlock.BadRow row : rows) {
        byte last = row.bytes()[row.bytes().length - 1];
        out.write(row.bytes());
        if (last != '\n' && last != '\r') {
          out.write('\n');
        }
      }
      return true;
    } catch (IOException e) {
      throw MlxException.cannotWrite("--bad-rows", e);
    }
  }
}

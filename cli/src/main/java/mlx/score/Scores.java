package mlx.score;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import mlx.core.Iterators;
import mlx.core.Notes;
import mlx.engine.Partitions;
import mlx.engine.SideResults;
import mlx.runtime.column.Batch;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.column.Reporter;
import mlx.runtime.feature.Outcome;
import mlx.runtime.model.Model;
import mlx.runtime.model.Profile;
import mlx.runtime.recipe.History;
import mlx.runtime.recipe.Replay;
import mlx.runtime.score.CompiledModel;
import mlx.runtime.score.EncodedRows;
import mlx.runtime.score.RowProblems;
import mlx.runtime.score.ScoringDiagnostics;
import mlx.spark.SparkTypes;
import mlx.table.Names;
import mlx.table.Table;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** A model's scores for a table. They are worked out when a table from here is used. */
public final class Scores {
  public static final String PROBLEMS = "problems";

  /**
   * What to do about rows that are not sound.
   *
   * @param listed whether to add the column of problems
   * @param strict whether an unseen level or an unreadable value is an error
   */
  public record Problems(boolean listed, boolean strict) implements Serializable {
    /** They are counted in notes, and no more. */
    public static final Problems COUNTED = new Problems(false, false);
  }

  /**
   * A partition's diagnostics, known by its first row so that a second pass does not count twice.
   */
  private record Counted(long firstRow, long rows, ScoringDiagnostics diagnostics)
      implements Serializable {}

  private final Model model;
  private final Table input;
  private final CompiledModel compiled;
  private final Problems problems;
  private final SideResults<Counted> counts;

  public Scores(Model model, Table input, Replay.Mode mode, Problems problems) {
    this.model = model;
    this.input = input;
    this.compiled = Scoring.compile(model, input, mode);
    this.problems = problems;
    this.counts = new SideResults<>(input.engine());
  }

  /**
   * Whether the input can give the prepared target, which the scores then have as {@code actual}.
   */
  public boolean hasActual() {
    return compiled.hasActual();
  }

  /** The names of the columns that scoring adds. */
  public List<String> outputs() {
    return added().stream().map(Field::name).toList();
  }

  private List<Field> added() {
    List<Field> added = new ArrayList<>(compiled.outputs());
    if (problems.listed) {
      added.add(new Field(PROBLEMS, ColumnType.TEXT));
    }
    return added;
  }

  /** The whole input, and the scores. */
  public Table table() {
    return narrow(input.names());
  }

  /** These columns of the input, the scores and the row number. */
  public Table narrow(List<String> asked) {
    List<String> kept = asked.stream().filter(name -> !name.equals(Field.ROW)).toList();
    List<String> names = withoutClashes(kept);
    List<StructField> fields = new ArrayList<>();
    // Where each column comes from: a position in the input, or the complement of one in the
    // scores.
    List<Integer> origins = new ArrayList<>();
    for (int c = 0; c < kept.size(); c++) {
      fields.add(SparkTypes.field(names.get(c), input.schema().apply(kept.get(c)).dataType()));
      origins.add(input.schema().fieldIndex(kept.get(c)));
    }
    for (Field output : added()) {
      fields.add(SparkTypes.field(output.name(), SparkTypes.of(output.type())));
      origins.add(~(origins.size() - kept.size()));
    }
    fields.add(SparkTypes.field(Field.ROW, DataTypes.LongType));
    origins.add(input.schema().fieldIndex(Field.ROW));
    Table.Rows rows =
        new Table.Rows(
            new StructType(fields.toArray(StructField[]::new)),
            input.knownCount(),
            columns -> scored(Arrays.stream(columns).map(origins::get).toArray()));
    return input.with(rows, history(false)).withLateHistory(() -> history(onTrainingRows()));
  }

  private Partitions<Batch> scored(int[] origins) {
    int[] read =
        IntStream.concat(
                Arrays.stream(compiled.loads()), Arrays.stream(origins).filter(c -> c >= 0))
            .toArray();
    int[] results = new int[origins.length];
    for (int c = 0, passed = compiled.loads().length; c < origins.length; c++) {
      results[c] = origins[c] >= 0 ? passed++ : read.length + ~origins[c];
    }
    return Scoring.batches(input, compiled, read)
        .mapPartitions(
            new Pass(compiled, model.profile(), problems, input.name(), results, counts));
  }

  /** Scores one partition of batches, which start with the columns that the model loads. */
  private record Pass(
      CompiledModel model,
      Profile profile,
      Problems problems,
      String place,
      int[] results,
      Partitions.Outbox<Counted> counts)
      implements Partitions.RemoteFunction<Iterator<Batch>, Iterator<Batch>> {
    @Override
    public Iterator<Batch> apply(Iterator<Batch> batches) {
      ScoringDiagnostics diagnostics = new ScoringDiagnostics(model, profile);
      AtomicLong firstRow = new AtomicLong(-1);
      AtomicLong rows = new AtomicLong();
      return Iterators.map(
          batches,
          batch -> {
            RowProblems found = new RowProblems(model.subjects());
            boolean heard = problems.listed || problems.strict;
            EncodedRows encoded =
                diagnostics.encode(
                    model, batch, tag -> heard ? found.reporter(tag) : Reporter.NONE);
            if (problems.strict) {
              found.requireNoFault(place, encoded.rows());
            }
            List<Column> added = new ArrayList<>(model.predict(encoded));
            if (problems.listed) {
              added.add(found.column(batch.rows()));
            }
            firstRow.compareAndSet(-1, encoded.rows()[0]);
            rows.addAndGet(batch.rows());
            if (!batches.hasNext()) {
              counts.add(new Counted(firstRow.get(), rows.get(), diagnostics));
            }
            return batch.with(added).only(results);
          });
    }
  }

  private History history(boolean onTrainingRows) {
    History.Scored scored = new History.Scored(model.name(), model.outcome(), onTrainingRows);
    return new History(input.history().reading(), input.history().steps(), scored);
  }

  /**
   * Finds another name for an input column that has the name of an output, so that none is lost.
   */
  private List<String> withoutClashes(List<String> kept) {
    Set<String> reserved =
        outputs().stream().map(Names::fold).collect(Collectors.toCollection(HashSet::new));
    reserved.add(Outcome.ACTUAL);
    Set<String> taken =
        kept.stream().map(Names::fold).collect(Collectors.toCollection(HashSet::new));
    List<String> names = new ArrayList<>();
    for (String column : kept) {
      String name = column;
      if (reserved.contains(Names.fold(name))) {
        while (reserved.contains(Names.fold(name)) || !taken.add(Names.fold(name))) {
          name += "_input";
        }
        input
            .engine()
            .notes()
            .note(
                "the input's column '%s' is now '%s', to make way for the scores"
                    .formatted(column, name));
      }
      names.add(name);
    }
    return names;
  }

  /**
   * The diagnostics of all the rows. A preview scores only the first, so the rest are scored now.
   */
  private ScoringDiagnostics diagnostics() {
    Partitions<Batch> all = scored(new int[0]);
    if (counted().stream().mapToLong(Counted::rows).sum() < input.count()
        && (problems.strict || all.isOnDriver())) {
      all.forEach(part -> Iterators.toList(part).size(), size -> true);
    }
    ScoringDiagnostics total = new ScoringDiagnostics(compiled, model.profile());
    counted().forEach(part -> total.add(part.diagnostics));
    return total;
  }

  private List<Counted> counted() {
    Set<Long> seen = new HashSet<>();
    return counts.all().stream().filter(part -> seen.add(part.firstRow)).toList();
  }

  /** Once the scores have been used, notes the missing values and unseen levels among the rows. */
  public void report() {
    Notes notes = input.engine().notes();
    diagnostics().report(notes::note, notes::warn, input.history().steps().isEmpty());
  }

  /** Once the scores have been used: whether the model had learned from some of the rows. */
  public boolean onTrainingRows() {
    return diagnostics().onTrainingRows()
        || model.members().stream()
            .anyMatch(member -> input.recipe().sharesRowsWith(member.recipe()));
  }
}

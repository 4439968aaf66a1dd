package mlx.score;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import mlx.engine.Engine;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;
import mlx.runtime.model.Model;
import mlx.runtime.recipe.History;
import mlx.runtime.recipe.Recipe;
import mlx.runtime.score.CompiledModel;
import mlx.runtime.score.PreparedInput;
import mlx.runtime.score.ScoringDiagnostics;
import mlx.spark.RowPartitions;
import mlx.table.Columns;
import mlx.table.Table;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** A model's scores for a table. They are worked out when a table from here is used. */
public final class Scores {
  private final Engine engine;
  private final Model model;
  private final Table input;
  private final PreparedInput feed;
  private final ScoringIterator.Job job;

  Scores(Engine engine, Model model, Table input, PreparedInput feed) {
    this.engine = engine;
    this.model = model;
    this.input = input;
    this.feed = feed;
    CellReader actual = feed.layout().actual();
    boolean foreign =
        actual != null
            && model.outcome().task() == Task.CLASSIFY
            && feed.layout().target().levels().isEmpty()
            && actual.type() != model.labelType();
    job =
        new ScoringIterator.Job(
            new CompiledModel(model),
            feed.layout(),
            model.profile(),
            model.labelType(),
            foreign && actual != null ? actual.type() : model.labelType(),
            engine.spark().sparkContext().collectionAccumulator());
  }

  /**
   * Whether the input can give the prepared target, which the scores then have as {@code actual}.
   */
  public boolean hasActual() {
    return feed.layout().actual() != null;
  }

  /** The names of the columns that scoring adds. */
  public List<String> outputs() {
    return Arrays.stream(added().fieldNames()).toList();
  }

  private StructType added() {
    StructType added = new StructType().add(Outcome.PREDICTION, model.labelType().sparkType());
    for (String column : model.outcome().probabilityColumns()) {
      added = added.add(column, DataTypes.DoubleType);
    }
    return hasActual() ? added.add(Outcome.ACTUAL, job.actualType().sparkType()) : added;
  }

  /** The whole input, and the scores. */
  public Table table() {
    return narrow(input.names());
  }

  /** These columns of the input, the scores and the row number. */
  public Table narrow(List<String> kept) {
    Dataset<Row> fed = feed.select(kept.stream().map(Columns::col).toList());
    List<StructField> fields = new ArrayList<>(List.of(fed.schema().fields()));
    fields.addAll(List.of(added().fields()));
    List<String> names = new ArrayList<>(withoutClashes(kept));
    names.addAll(outputs());
    List<Column> result = new ArrayList<>();
    for (int c = 0; c < fields.size(); c++) {
      fields.set(c, DataTypes.createStructField("_" + c, fields.get(c).dataType(), true));
      if (c >= feed.hidden().size()) {
        result.add(Columns.col("_" + c).as(names.get(c - feed.hidden().size())));
      }
    }
    result.add(Columns.col("_0").as(Columns.ROW));
    ScoringIterator.Job sent = job;
    Dataset<Row> scored =
        RowPartitions.transform(
            fed, DataTypes.createStructType(fields), rows -> new ScoringIterator(sent, rows));
    return input
        .with(scored.select(result.toArray(Column[]::new)), history(false))
        .withLateHistory(() -> history(onTrainingRows()));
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
        outputs().stream().map(Scores::fold).collect(Collectors.toCollection(HashSet::new));
    reserved.add(Outcome.ACTUAL);
    Set<String> taken =
        kept.stream().map(Scores::fold).collect(Collectors.toCollection(HashSet::new));
    List<String> names = new ArrayList<>();
    for (String column : kept) {
      String name = column;
      if (reserved.contains(fold(name))) {
        while (reserved.contains(fold(name)) || !taken.add(fold(name))) {
          name += "_input";
        }
        engine
            .notes()
            .note(
                "the input's column '"
                    + column
                    + "' is now '"
                    + name
                    + "', to make way for the scores");
      }
      names.add(name);
    }
    return names;
  }

  private static String fold(String name) {
    return name.toLowerCase(Locale.ROOT);
  }

  private ScoringDiagnostics tally() {
    ScoringDiagnostics total = new ScoringDiagnostics(job.blend(), job.layout(), job.profile());
    Set<Long> seen = new HashSet<>();
    job.counts().value().stream()
        .filter(part -> seen.add(part.firstRow()))
        .forEach(part -> total.add(part.tally()));
    return total;
  }

  /** Once the scores have been used, notes the missing values and unseen levels among the rows. */
  public void report() {
    tally().report(engine.notes(), input.history().steps().isEmpty());
  }

  /** Once the scores have been used: whether the model had learned from some of the rows. */
  public boolean onTrainingRows() {
    Recipe recipe = Recipe.of(input);
    return tally().onTrainingRows()
        || model.members().stream().anyMatch(member -> recipe.sharesRowsWith(member.recipe()));
  }
}

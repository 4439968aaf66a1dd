package mlx.model;

import java.util.List;
import mlx.engine.Engine;
import mlx.recipe.Replay;
import mlx.table.ReadOptions;
import mlx.table.Reading;
import mlx.table.Table;
import mlx.table.TableReader;

/** Applies a model to a table. */
public final class Scoring {
  private Scoring() {}

  /** Reads a table as the first model's training data was read. */
  public static Table read(Engine engine, List<Model> models, List<String> inputs) {
    Reading training = models.get(0).members().get(0).history().reading();
    return TableReader.read(engine, inputs, ReadOptions.DETECT.like(training));
  }

  /** Replays the steps that the table lacks, and scores it. */
  public static Scores score(Engine engine, Model model, Table table, Replay.Mode mode) {
    return new Scores(engine, model, table, Feed.of(engine, model, table, mode));
  }
}

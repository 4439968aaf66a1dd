package mlx.learn;

import java.nio.file.Path;
import java.util.List;
import mlx.core.Notes;
import mlx.engine.Engine;
import mlx.learn.data.Examples;
import mlx.learn.data.Problem;
import mlx.learn.data.TrainingSet;
import mlx.learn.fit.FitContext;
import mlx.learn.fit.Settings;
import mlx.runtime.feature.TargetTransform;
import mlx.runtime.feature.Task;
import mlx.table.Table;
import mlx.table.connect.TableReader;
import mlx.table.read.ReadOptions;
import mlx.testing.Engines;

/** Training sets for tests that compare a learner with its library, which no command can reach. */
public final class Workshop implements AutoCloseable {
  static final TrainingRequest.Refinements PLAIN =
      new TrainingRequest.Refinements(TargetTransform.NONE, false, null);

  private final Engine engine;

  public Workshop(Path dir) {
    engine = Engines.quiet(dir);
  }

  Engine engine() {
    return engine;
  }

  public FitContext run() {
    return FitContext.of(engine, 7);
  }

  Table table(String file) {
    return TableReader.read(engine, List.of(file), ReadOptions.DETECT);
  }

  static TrainingRequest request(String target, String features, String learner) {
    return new TrainingRequest(
        new TrainingRequest.Roles(target, null, List.of(features), List.of(), null),
        new TrainingRequest.Aim(target.equals("three") ? Task.CLASSIFY : null, null, null),
        learner,
        Settings.NONE,
        new TrainingRequest.Search(List.of(), null, null, null, null),
        PLAIN,
        7);
  }

  Problem problem(String file, String target, String features) {
    return Problem.of(
        table(file), request(target, features, "boost"), Notes.discarded(), outcome -> {});
  }

  public TrainingSet data(String file, String target, String features) {
    return problem(file, target, features).encode(engine);
  }

  /** The one block of a small training set. */
  public static Examples block(TrainingSet data) {
    return data.examples().oneByOne().findFirst().orElseThrow();
  }

  @Override
  public void close() {
    engine.close();
    engine.context().close();
  }
}

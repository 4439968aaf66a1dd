package mlx.learn;

import java.nio.file.Path;
import java.util.List;
import mlx.core.Notes;
import mlx.core.Task;
import mlx.engine.Engine;
import mlx.model.TargetTransform;
import mlx.table.ReadOptions;
import mlx.table.Table;
import mlx.table.TableReader;
import mlx.testing.Engines;

/** Training sets for tests that compare a learner with its library, which no command can reach. */
final class Workshop implements AutoCloseable {
  static final Request.Refinements PLAIN =
      new Request.Refinements(TargetTransform.NONE, false, null);

  private final Engine engine;

  Workshop(Path dir) {
    engine = Engines.quiet(dir);
  }

  Engine engine() {
    return engine;
  }

  Run run() {
    return Run.of(engine, 7);
  }

  Table table(String file) {
    return TableReader.read(engine, List.of(file), ReadOptions.DETECT);
  }

  static Request request(String target, String features, String learner) {
    return new Request(
        new Request.Roles(target, null, List.of(features), List.of(), null),
        new Request.Aim(target.equals("three") ? Task.CLASSIFY : null, null, null),
        learner,
        Settings.NONE,
        new Request.Search(List.of(), null, null, null, null),
        PLAIN,
        7);
  }

  Problem problem(String file, String target, String features) {
    return Problem.of(
        table(file), request(target, features, "boost"), Notes.discarded(), outcome -> {});
  }

  TrainingSet data(String file, String target, String features) {
    return problem(file, target, features).encode(engine);
  }

  /** The one block of a small training set. */
  static Examples block(TrainingSet data) {
    return data.examples().oneByOne().findFirst().orElseThrow();
  }

  @Override
  public void close() {
    engine.close();
    engine.context().close();
  }
}

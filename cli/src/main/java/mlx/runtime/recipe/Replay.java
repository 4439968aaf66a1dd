package mlx.runtime.recipe;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import mlx.engine.Engine;
import mlx.recipe.Faults;
import mlx.recipe.Frame;
import mlx.runtime.column.Field;
import mlx.runtime.common.ExitStatus;
import mlx.runtime.common.MlxException;
import mlx.runtime.recipe.Lineage.Filtering;
import mlx.runtime.recipe.Lineage.Node;
import mlx.runtime.step.Rule;
import mlx.runtime.step.Transform;
import mlx.table.Table;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/** Gives a table the columns that a model was trained on, by repeating the steps that it lacks. */
public final class Replay {
  /** Whether the recipe's steps are repeated. */
  public enum Mode {
    REPLAY,
    /** The table is taken to hold the features already. */
    PREPARED
  }

  /**
   * Rows that a step could not treat as it treated those of training.
   *
   * @param column a boolean column that is true in those rows
   * @param what ends the sentence "3 rows had ..."
   */
  public record Failure(String column, String what) {}

  /**
   * The rows with their prepared columns. Each has the type of training, but that an integer may
   * come as a number.
   *
   * @param features the column that holds each feature, which is the input's own if that will do
   * @param actual the column that holds the target, or null if the input cannot give it
   */
  public record Replayed(
      Dataset<Row> rows, List<String> features, @Nullable String actual, List<Failure> failures) {}

  private final Engine engine;
  private final Recipe recipe;
  private final Frame frame;
  private final ColumnResolver supply;
  private final Mode mode;
  private final String prefix;
  private final Map<String, Slot> added = new LinkedHashMap<>();

  private Replay(Engine engine, Table input, Frame frame, Recipe recipe, Mode mode, String prefix) {
    this.engine = engine;
    this.recipe = recipe;
    this.frame = frame;
    this.supply = new ColumnResolver(engine, input, frame, recipe);
    this.mode = mode;
    this.prefix = prefix;
  }

  /**
   * Prepares the features and the target. All rows and columns stay as they are, and no job runs.
   *
   * @param rows those of {@code input}, perhaps with the columns of earlier replays
   * @param prefix starts the name of every column that is added
   */
  public static Replayed onto(
      Engine engine,
      Table input,
      Dataset<Row> rows,
      Recipe recipe,
      List<Field> features,
      Field target,
      Mode mode,
      String prefix) {
    return new Replay(engine, input, new Frame(rows), recipe, mode, prefix).run(features, target);
  }

  private Replayed run(List<Field> features, Field target) {
    if (mode == Mode.REPLAY) {
      supply.requireSources(features);
    }
    List<String> names = new ArrayList<>();
    for (Field feature : features) {
      Slot slot =
          mode == Mode.PREPARED
              ? supply.named(feature.name())
              : supply.of(recipe.lineage().of(feature.name()));
      names.add(expose(supply.convert(slot, feature)));
    }
    supply.warnOfDoubts();
    String actual = actual(target).map(this::expose).orElse(null);
    List<Failure> failures = new ArrayList<>();
    supply.remarks().forEach((flag, what) -> failures.add(new Failure(expose(flag), what)));
    return new Replayed(frame.append(added), names, actual, failures);
  }

  private String expose(Slot slot) {
    Optional<String> own = frame.sourceName(slot);
    if (own.isPresent()) {
      return own.get();
    }
    String name = prefix + added.size();
    added.put(name, slot);
    return name;
  }

  private Optional<Slot> actual(Field target) {
    Node node = recipe.lineage().of(target.name());
    try {
      Optional<Slot> found =
          mode == Mode.REPLAY && supply.hasSourcesOf(node)
              ? Optional.of(supply.of(node))
              : supply.given(target.name(), mode == Mode.PREPARED);
      return found.map(slot -> supply.convert(slot, target)).map(slot -> guard(slot, node));
    } catch (MlxException e) {
      if (e.status() != ExitStatus.BAD_DATA) {
        throw e;
      }
      engine.notes().warn("the target is left out: " + e.problem());
      return Optional.empty();
    }
  }

  /** Blanks the target in the rows that training left out because of it. */
  private Slot guard(Slot actual, Node target) {
    Set<Node> ingredients = Lineage.ingredients(target);
    List<Slot> cells = new ArrayList<>(List.of(actual));
    for (Filtering filtering : recipe.lineage().filterings()) {
      if (filtering.reads().values().stream().anyMatch(ingredients::contains)) {
        for (Rule condition : Faults.ofStored(filtering.filter()::conditions)) {
          List<Node> reads = condition.reads().stream().map(filtering.reads()::get).toList();
          if (reads.stream().anyMatch(ingredients::contains)) {
            operands(reads, target, actual).ifPresent(in -> cells.add(supply.test(condition, in)));
          }
        }
      }
    }
    Transform.OfRow blank =
        in -> Arrays.stream(in, 1, in.length).allMatch(Boolean.TRUE::equals) ? in[0] : null;
    return cells.size() == 1
        ? actual
        : frame.attempt(cells, Transform.ofRow(actual.type(), blank)).outputs().get(0);
  }

  /** The columns that a condition read, if the input can give them all. */
  private Optional<List<Slot>> operands(List<Node> reads, Node target, Slot actual) {
    List<Slot> slots = new ArrayList<>();
    for (Node node : reads) {
      Optional<Slot> slot = node == target ? Optional.of(actual) : Optional.empty();
      if (slot.isEmpty() && mode == Mode.REPLAY) {
        slot = supply.find(node);
      }
      if (slot.isEmpty()) {
        return Optional.empty();
      }
      slots.add(slot.get());
    }
    return Optional.of(slots);
  }
}

package mlx.assess;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import mlx.engine.Partitions;
import mlx.recipe.Frame;
import mlx.runtime.column.Batch;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.common.ExitStatus;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.runtime.model.Member;
import mlx.runtime.recipe.Program.Slot;
import mlx.runtime.recipe.Recipe;
import mlx.runtime.recipe.Replay;
import mlx.score.Scoring;
import mlx.table.Table;

/** Those of a member's features that a table can give, and what is wrong with its other columns. */
final class AvailableFeatures {

  private final Table table;
  private final Member member;
  private final Recipe recipe;
  private final Replay.Mode mode;
  private final Map<String, Drift.Shift> faults = new LinkedHashMap<>();
  private final Map<String, Slot> holders = new HashMap<>();
  private final Replay replay;
  private final boolean complete;

  AvailableFeatures(Table table, Member member, List<Field> wanted, Replay.Mode mode) {

    this.table = table;
    this.member = member;
    this.recipe = member.recipe();
    this.mode = mode;
    findRetyped(wanted);
    List<Field> usable = wanted.stream().filter(this::isUsable).toList();
    this.replay = Scoring.replay(table, mode);
    List<Slot> slots = replay.of(recipe, member.format()).features(usable);
    IntStream.range(0, usable.size()).forEach(f -> holders.put(usable.get(f).name(), slots.get(f)));
    this.complete = usable.size() == wanted.size();
  }

  /** Compares the types that the source columns were read with, then and now. */
  private void findRetyped(List<Field> wanted) {
    boolean prepared = mode == Replay.Mode.PREPARED;
    Set<String> needed = new HashSet<>(sources(wanted.stream().map(Field::name).toList()));
    Map<String, ColumnType> now = new HashMap<>();
    (prepared ? table.fields() : table.history().reading().columns())
        .forEach(field -> now.put(field.name(), field.type()));
    for (Field before : prepared ? wanted : recipe.reading().columns()) {
      ColumnType type = now.getOrDefault(before.name(), before.type());
      if (needed.contains(before.name())
          && type != before.type()
          && !(type.isNumeric() && before.type().isNumeric())) {
        faults.put(
            before.name(),
            Drift.Shift.broken(
                before.name(), Drift.Status.RETYPED, "was " + before.type() + ", is " + type));
      }
    }
  }

  /**
   * A source that is absent or retyped need not be fatal: the table may hold the feature made from
   * it already, or the values may convert. Only replay can tell.
   */
  private boolean isUsable(Field feature) {
    List<String> sources = sources(List.of(feature.name()));
    List<String> absent =
        sources.stream()
            .filter(source -> !table.schema().getFieldIndex(source).isDefined())
            .toList();
    if (absent.isEmpty() && sources.stream().noneMatch(faults::containsKey)) {
      return true;
    }
    try {
      Scoring.replay(table, mode).of(recipe, member.format()).features(List.of(feature));
      return true;
    } catch (MlxException e) {
      if (e.status() != ExitStatus.BAD_DATA) {
        throw e;
      }
      for (String source : absent) {
        String detail =
            Words.nearest(source, table.names())
                .map(near -> "perhaps now '" + near + "'")
                .orElse("no such column");
        faults.put(source, Drift.Shift.broken(source, Drift.Status.MISSING, detail));
      }
      return false;
    }
  }

  private List<String> sources(List<String> features) {
    return mode == Replay.Mode.PREPARED ? features : recipe.inputs(features);
  }

  boolean isComplete() {
    return complete;
  }

  boolean has(String feature) {
    return holders.containsKey(feature);
  }

  /** The missing and retyped columns. */
  List<Drift.Shift> faults() {
    return List.copyOf(faults.values());
  }

  /** The table's own column that an indexed feature is made from, where it still has the levels. */
  Optional<String> unindexed(String feature) {
    if (mode == Replay.Mode.PREPARED
        || !table.history().steps().isEmpty()
        || recipe.levels(feature).isEmpty()) {
      return Optional.empty();
    }
    List<String> sources = sources(List.of(feature));
    return sources.size() == 1
        ? Optional.of(sources.get(0)).filter(table.names()::contains)
        : Optional.empty();
  }

  /** These prepared features, each followed by a column that names its levels. */
  Partitions<Batch> select(List<String> features) {
    List<Slot> slots = new ArrayList<>();
    for (String feature : features) {
      Slot holder = Objects.requireNonNull(holders.get(feature));
      slots.add(holder);
      slots.add(
          unindexed(feature)
              .map(raw -> replay.program().input(table.schema().fieldIndex(raw)))
              .orElse(holder));
    }
    return Frame.run(table, replay.program().build(slots));
  }
}

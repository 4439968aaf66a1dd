package mlx.runtime.recipe;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import mlx.engine.Engine;
import mlx.recipe.Faults;
import mlx.recipe.Frame;
import mlx.recipe.Values;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.runtime.recipe.Lineage.Making;
import mlx.runtime.recipe.Lineage.Node;
import mlx.runtime.step.Cast;
import mlx.runtime.step.Rule;
import mlx.runtime.step.Transform;
import mlx.spark.CatalystCompiler;
import mlx.table.Columns;
import mlx.table.Table;
import org.apache.spark.sql.types.DataTypes;

/** Finds each column of a model's recipe in a table, or computes it from those that are there. */
final class ColumnResolver {
  /** Beyond this many columns, a step's remarks are counted together. */
  private static final int REMARKS_A_STEP = 8;

  private record Flag(Rule rule, Slot slot) {}

  private final Engine engine;
  private final Table input;
  private final Frame frame;
  private final CatalystCompiler compiler;
  private final Recipe wanted;
  private final Recipe had;
  private final Identities identities = new Identities();
  private final Map<String, ColumnType> trainedTypes = new HashMap<>();
  private final Map<String, Slot> columns = new LinkedHashMap<>();
  private final Map<Integer, Slot> present = new HashMap<>();
  private final Map<Node, Slot> supplied = new HashMap<>();
  private final Map<Making, List<Slot>> made = new HashMap<>();
  private final Map<String, List<Flag>> flags = new LinkedHashMap<>();
  private final Set<String> remade = new LinkedHashSet<>();

  ColumnResolver(Engine engine, Table input, Frame frame, Recipe wanted) {
    this.engine = engine;
    this.input = input;
    this.frame = frame;
    this.compiler = new CatalystCompiler(engine.spark());
    this.wanted = wanted;
    this.had = Recipe.of(input);
    wanted.reading().columns().forEach(field -> trainedTypes.put(field.name(), field.type()));
    for (String name : input.rows().columns()) {
      Slot slot = Objects.requireNonNull(frame.sources().get(name));
      columns.put(name, slot);
      present.put(identities.of(had.lineage().of(name)), slot);
    }
  }

  /** The input's column of this name, whatever was done to it. */
  Slot named(String name) {
    Slot slot = columns.get(name);
    if (slot == null) {
      throw Columns.missing(name, input.names(), input.name());
    }
    return frame.standard(slot);
  }

  /** The input's column of this name, if it has one that is as it was read, or any is trusted. */
  Optional<Slot> given(String name, boolean trusted) {
    boolean usable =
        columns.containsKey(name)
            && (trusted
                || (had.lineage().of(name).making == null && !trainedTypes.containsKey(name)));
    return usable ? Optional.of(named(name)) : Optional.empty();
  }

  boolean hasSourcesOf(Node node) {
    return absentSources(List.of(node)).isEmpty();
  }

  private List<String> absentSources(List<Node> nodes) {
    return Lineage.ancestry(nodes, node -> isPresent(node) ? List.of() : node.inputs()).stream()
        .filter(node -> node.making == null && !isPresent(node) && !columns.containsKey(node.name))
        .map(node -> node.name)
        .toList();
  }

  private boolean isPresent(Node node) {
    return present.containsKey(identities.of(node));
  }

  /** Refuses an input that lacks what the features are made from, naming all that it lacks. */
  void requireSources(List<Field> features) {
    List<String> names = features.stream().map(Field::name).toList();
    List<String> absent = absentSources(names.stream().map(wanted.lineage()::of).toList());
    if (absent.isEmpty()) {
      return;
    }
    String first = absent.get(0);
    String remedy;
    if (had.reading().columns().stream().anyMatch(field -> field.name().equals(first))) {
      remedy = "An earlier step removed it: give the table as it was before that step.";
    } else if (columns.keySet().containsAll(names)) {
      remedy = "If the table is prepared already, say --prepared.";
    } else {
      remedy =
          Words.nearest(first, input.names())
              .map(near -> "Did you mean '" + near + "'? Rename it with recode --rename.")
              .orElse("Add it; its cells may be empty.");
    }
    String quoted = Words.list(absent.stream().map(name -> "'" + name + "'").toList());
    throw MlxException.badData(
        input.name() + ": no column " + quoted + ", which the model needs", remedy);
  }

  /** The column, unless the input cannot give it. */
  Optional<Slot> find(Node node) {
    try {
      return hasSourcesOf(node) ? Optional.of(of(node)) : Optional.empty();
    } catch (MlxException e) {
      return Optional.empty();
    }
  }

  /** The column as training had it. */
  Slot of(Node node) {
    Slot slot = supplied.get(node);
    if (slot == null) {
      slot = present.get(identities.of(node));
      if (node.making == null) {
        slot = asRead(node.name, slot != null ? frame.standard(slot) : substitute(node.name));
      } else if (slot != null) {
        slot = frame.standard(slot);
      } else {
        slot = make(node.making).get(node.output);
        if (columns.containsKey(node.name) && !trainedTypes.containsKey(node.first.name)) {
          remade.add(node.name);
        }
      }
      supplied.put(node, slot);
    }
    return slot;
  }

  /** A source column that the input's own steps supplied, as by renaming, and did not change. */
  private Slot substitute(String name) {
    Slot slot = named(name);
    Node own = had.lineage().of(name);
    boolean replaced =
        had.reading().columns().stream().anyMatch(field -> field.name().equals(name));
    Set<Integer> expected =
        Lineage.ancestry(wanted.lineage().present().values()).stream()
            .map(identities::of)
            .collect(Collectors.toSet());
    List<Making> steps =
        Lineage.ancestry(List.of(own)).stream()
            .sorted(Comparator.comparing(node -> expected.contains(identities.of(node))))
            .flatMap(node -> Stream.ofNullable(node.making))
            .filter(making -> replaced || making.step.learned())
            .toList();
    if (steps.isEmpty()) {
      return slot;
    }
    Making culprit = steps.get(0);
    throw MlxException.badData(
        "%s: column '%s' was not prepared as the model's was: step %d is \"%s\""
            .formatted(
                input.name(),
                name,
                culprit.stepNumber,
                culprit.step.only(culprit.rule::equals).describe()),
        "Give the table as it was before that step, and the model repeats its own; or say --prepared.");
  }

  /** A source column with the type that it had in training. */
  private Slot asRead(String name, Slot slot) {
    ColumnType trained = trainedTypes.get(name);
    if (trained == ColumnType.TEXT && slot.kind() != ColumnType.TEXT) {
      throw MlxException.badData(
          "%s: column '%s' was read as %s by ingest, but as text in training, so its spelling may be lost"
              .formatted(input.name(), name, slot.kind()),
          "Give the raw file, or ingest it with --type " + name + "=text.");
    }
    return trained == null ? slot : convert(slot, new Field(name, trained));
  }

  /** The column with this type, except that a number is never cut down to an integer. */
  Slot convert(Slot slot, Field to) {
    if (slot.kind() == to.type() || (slot.kind() == ColumnType.NUMBER && to.type().isNumeric())) {
      return slot;
    }
    boolean nested = to.type() == ColumnType.SPARSE || to.type() == ColumnType.OTHER;
    Values.require(!nested, to.name(), slot.kind(), "the type of training, " + to.type());
    boolean fromText = slot.kind() == ColumnType.TEXT;
    ColumnType type = fromText && to.type().isNumeric() ? ColumnType.NUMBER : to.type();
    Rule rule = new Cast.Conversion(to.name(), type);
    Frame.Attempt attempt = frame.attempt(List.of(slot), bind(rule, List.of(slot)));
    if (fromText) {
      flag(type.toString(), rule, attempt);
    }
    return attempt.outputs().get(0);
  }

  private List<Slot> make(Making making) {
    List<Slot> outputs = made.get(making);
    if (outputs == null) {
      List<Slot> inputs = new ArrayList<>();
      for (Node node : making.inputs) {
        inputs.add(frame.inputOf(making.rule, of(node)));
      }
      Frame.Attempt attempt = frame.attempt(inputs, bind(making.rule, inputs));
      flag("step " + making.stepNumber, making.rule, attempt);
      outputs = attempt.outputs();
      made.put(making, outputs);
    }
    return outputs;
  }

  /** The answer of a recorded condition. */
  Slot test(Rule condition, List<Slot> inputs) {
    return frame.attempt(inputs, bind(condition, inputs)).outputs().get(0);
  }

  private Transform bind(Rule rule, List<Slot> inputs) {
    return Faults.ofStored(() -> rule.bind(compiler, inputs.stream().map(Slot::type).toList()));
  }

  private void flag(String group, Rule rule, Frame.Attempt attempt) {
    if (rule.remark(List.of(rule)).isPresent()) {
      flags.computeIfAbsent(group, unused -> new ArrayList<>()).add(new Flag(rule, attempt.flag()));
    }
  }

  /** The boolean columns that mark rows worth a remark, each with that remark. */
  Map<Slot, String> remarks() {
    Map<Slot, String> remarks = new LinkedHashMap<>();
    Transform any = Transform.ofRow(DataTypes.BooleanType, in -> Arrays.asList(in).contains(true));
    for (List<Flag> group : flags.values()) {
      List<List<Flag>> counted =
          group.size() <= REMARKS_A_STEP ? group.stream().map(List::of).toList() : List.of(group);
      for (List<Flag> together : counted) {
        List<Slot> slots = together.stream().map(Flag::slot).toList();
        List<Rule> rules = together.stream().map(Flag::rule).toList();
        Slot slot = slots.size() == 1 ? slots.get(0) : frame.attempt(slots, any).outputs().get(0);
        remarks.put(slot, rules.get(0).remark(rules).orElseThrow());
      }
    }
    return remarks;
  }

  /** Says so if the input has columns of its own where the steps have just made theirs. */
  void warnOfDoubts() {
    List<String> raw =
        remade.stream().filter(name -> had.lineage().of(name).making == null).toList();
    List<String> other = remade.stream().filter(name -> !raw.contains(name)).toList();
    if (!raw.isEmpty()) {
      engine
          .notes()
          .warn(
              "%s looks prepared already: it holds %s, which the model's steps create; if so, say --prepared"
                  .formatted(input.name(), Words.list(raw)));
    }
    if (!other.isEmpty()) {
      engine
          .notes()
          .warn(
              "%s: other steps than the model's made %s; the model computes its own"
                  .formatted(input.name(), Words.list(other)));
    }
  }
}

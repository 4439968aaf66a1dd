package mlx.runtime.recipe;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import mlx.runtime.common.MlxException;
import mlx.runtime.recipe.Program.Slot;
import mlx.runtime.step.Binding;
import mlx.runtime.step.ExpressionCompiler;
import mlx.runtime.step.Rule;
import mlx.runtime.step.Transform;

/**
 * Gives a table the columns that models were trained on, by adding the steps that it lacks to one
 * program. Recipes that prepare a column alike share its work.
 */
public final class Replay {
  /** Beyond this many columns, a step's diagnostics are counted together. */
  private static final int DIAGNOSTICS_A_STEP = 8;

  /** Whether the recipe's steps are repeated. */
  public enum Mode {
    REPLAY,
    /** The table is taken to hold the features already. */
    PREPARED
  }

  /** One piece of work, by which a second recipe finds that it is done. */
  private record WorkKey(Object what, List<Slot> inputs) {}

  private final InputSchema input;
  final Mode mode;
  final Set<String> notes = new LinkedHashSet<>();
  final Set<String> warnings = new LinkedHashSet<>();
  private final ExpressionCompiler compiler;
  private final Program.Builder program;
  private final Map<WorkKey, List<Slot>> done = new HashMap<>();
  private final List<Subject> subjects = new ArrayList<>();
  private final Map<Integer, Rule> rules = new LinkedHashMap<>();

  public Replay(InputSchema input, Mode mode, ExpressionCompiler compiler) {
    this.input = input;
    this.mode = mode;
    this.compiler = compiler;
    this.program = new Program.Builder(input.types());
  }

  /** Starts on a recipe, that of a model of this format. */
  public ColumnResolver of(Recipe recipe, int format) {
    return new ColumnResolver(this, recipe, new Binding(compiler, format));
  }

  public InputSchema input() {
    return input;
  }

  public Program.Builder program() {
    return program;
  }

  /** Adds a transform, unless an equal {@code what} has been applied to these inputs already. */
  public List<Slot> add(
      Object what, List<Slot> inputs, Subject subject, Supplier<Transform> transform) {
    return done.computeIfAbsent(
        new WorkKey(what, inputs),
        work -> {
          List<Slot> outputs = program.add(inputs, transform.get(), subjects.size());
          subjects.add(subject);
          return outputs;
        });
  }

  /** The same for a step's rule. */
  List<Slot> add(Rule rule, Binding binding, List<Slot> inputs, Subject subject) {
    int tag = subjects.size();
    List<Slot> outputs =
        add(List.of(rule, binding), inputs, subject, () -> bind(rule, binding, inputs));
    if (subjects.size() > tag) {
      rules.put(tag, rule);
    }
    return outputs;
  }

  static Transform bind(Rule rule, Binding binding, List<Slot> inputs) {
    return ofStored(() -> rule.bind(inputs.stream().map(Slot::type).toList(), binding));
  }

  /** Works on a stored step. What would be a usage error on a command line is the file's fault. */
  static <T> T ofStored(Supplier<T> work) {
    try {
      return work.get();
    } catch (MlxException e) {
      throw MlxException.badData("the model's recipe: " + e.problem(), e.remedy()).causedBy(e);
    }
  }

  /** What each tag of the program is about. */
  public List<Subject> subjects() {
    Map<List<?>, List<Integer>> steps = new HashMap<>();
    rules.forEach(
        (tag, rule) ->
            steps
                .computeIfAbsent(
                    List.of(subjects.get(tag).step(), rule.getClass()), key -> new ArrayList<>())
                .add(tag));
    List<Subject> described = new ArrayList<>(subjects);
    for (List<Integer> tags : steps.values()) {
      for (List<Integer> together :
          tags.size() <= DIAGNOSTICS_A_STEP
              ? tags.stream().map(List::of).toList()
              : List.of(tags)) {
        List<Rule> group = together.stream().map(rules::get).toList();
        String diagnostic = group.get(0).diagnostic(group).orElse(null);
        for (int tag : together) {
          Subject own = subjects.get(tag);
          described.set(
              tag, new Subject(own.name(), own.sources(), own.step(), diagnostic, own.ofTarget()));
        }
      }
    }
    return described;
  }

  /** What was guessed in matching the table to the recipes. */
  public List<String> notes() {
    return List.copyOf(notes);
  }

  /** What makes the scores doubtful. */
  public List<String> warnings() {
    return List.copyOf(warnings);
  }
}

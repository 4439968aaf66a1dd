package mlx.runtime.step;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Collectors;
import mlx.recipe.Faults;
import mlx.recipe.RecipeBuilder;
import mlx.recipe.StepSpec;
import mlx.recipe.Syntax;
import mlx.recipe.Template;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;

/** Renames columns, all at once, so that two may swap names. */
public record Rename(List<Change> columns) implements Step {
  /** One column's old name and new. */
  public record Change(String from, String to) {}

  /** {@code --rename OLD=NEW}, or several with commas between. */
  public static StepSpec parse(String text) {
    Syntax.Pair whole = Syntax.cut("--rename", text, '=', "OLD=NEW");
    List<Syntax.Pair> pairs = Syntax.pairs(text).orElse(List.of(whole));
    return draft ->
        apply(
            draft,
            pairs.stream()
                .map(
                    pair ->
                        new Change(draft.field(pair.left()).name(), Syntax.unquote(pair.right())))
                .toList());
  }

  /** {@code --rename-each COLS 'REGEX=NEW'}. */
  public static StepSpec parseEach(String cols, String text) {
    int equals = text.lastIndexOf('=');
    if (equals < 1) {
      throw Syntax.malformed("--rename-each", text, "COLS 'REGEX=NEW'");
    }
    Pattern pattern = compile(text.substring(0, equals));
    String replacement = text.substring(equals + 1);
    return draft -> {
      Map<Boolean, List<String>> names =
          draft.selectNames(cols).stream()
              .collect(Collectors.partitioningBy(pattern.asPredicate()));
      List<String> matched = Objects.requireNonNull(names.get(true));
      List<String> missed = Objects.requireNonNull(names.get(false));
      String complaint = "--rename-each: '" + pattern + "' does not match " + Words.list(missed);
      if (matched.isEmpty()) {
        throw MlxException.badData(
            Faults.shorten(complaint), "Check the pattern against the names.");
      }
      apply(
          draft,
          matched.stream()
              .map(name -> new Change(name, Template.rename(name, pattern, replacement)))
              .toList());
      if (!missed.isEmpty()) {
        draft.notes().note(complaint);
      }
    };
  }

  private static Pattern compile(String regex) {
    try {
      return Pattern.compile(regex, Pattern.UNICODE_CHARACTER_CLASS);
    } catch (PatternSyntaxException e) {
      throw MlxException.usage(
          "--rename-each: '" + regex + "' is not a regex: " + e.getDescription(),
          "Write a Java regular expression.");
    }
  }

  private static void apply(RecipeBuilder draft, List<Change> changes) {
    Set<String> names = new HashSet<>(draft.names());
    for (Change change : changes) {
      RecipeBuilder.requireWritable(change.from);
      if (!names.remove(change.from)) {
        throw MlxException.usage("'" + change.from + "' is renamed twice", "Give it one new name.");
      }
    }
    for (Change change : changes) {
      RecipeBuilder.requireWritable(change.to);
      if (!names.add(change.to)) {
        throw draft.clash(change.to, change.to);
      }
    }
    draft.add(new Rename(changes));
  }

  @Override
  public <T> Map<String, T> arrange(Map<String, T> before) {
    Map<String, String> names = new HashMap<>();
    columns.forEach(change -> names.put(change.from, change.to));
    Set<String> taken = new HashSet<>(names.values());
    Map<String, T> after = new LinkedHashMap<>();
    before.forEach(
        (name, column) -> {
          // A recipe cut down to a model's needs may lack the step that freed the new name.
          if (names.containsKey(name) || !taken.contains(name)) {
            after.put(names.getOrDefault(name, name), column);
          }
        });
    return after;
  }

  @Override
  public List<String> command() {
    String pairs =
        columns.stream()
            .map(one -> Arguments.name(one.from) + "=" + Arguments.name(one.to))
            .collect(Collectors.joining(","));
    return Arguments.recode().add("--rename", pairs).words();
  }

  @Override
  public String describe() {
    return "Rename "
        + Words.list(columns.stream().map(change -> change.from + " to " + change.to).toList());
  }
}

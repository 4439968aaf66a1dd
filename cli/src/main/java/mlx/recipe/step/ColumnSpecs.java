package mlx.recipe.step;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Collectors;
import mlx.recipe.RecipeBuilder;
import mlx.recipe.StepSpec;
import mlx.recipe.Syntax;
import mlx.runtime.column.Field;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.runtime.step.Drop;
import mlx.runtime.step.Keep;
import mlx.runtime.step.Rename;
import mlx.runtime.step.Rename.Renaming;

/** Fits the steps that choose and name columns. */
public final class ColumnSpecs {
  private ColumnSpecs() {}

  /** {@code --keep COLS}. */
  public static StepSpec keep(String cols) {
    return builder -> builder.add(new Keep(builder.selectNames(cols)));
  }

  /** {@code --drop COLS}. */
  public static StepSpec drop(String cols) {
    return builder -> {
      List<String> names = builder.selectNames(cols);
      names.stream().filter(Field.ROW::equals).forEach(RecipeBuilder::requireWritable);
      builder.add(new Drop(names));
    };
  }

  /** {@code --rename OLD=NEW}, or several with commas between. */
  public static StepSpec rename(String text) {
    Syntax.Pair whole = Syntax.cut("--rename", text, '=', "OLD=NEW");
    List<Syntax.Pair> pairs = Syntax.pairs(text).orElse(List.of(whole));
    return builder ->
        apply(
            builder,
            pairs.stream()
                .map(
                    pair ->
                        new Renaming(
                            builder.field(pair.left()).name(), Syntax.unquote(pair.right())))
                .toList());
  }

  /** {@code --rename-each COLS 'REGEX=NEW'}. */
  public static StepSpec renameEach(String cols, String text) {
    int equals = text.lastIndexOf('=');
    if (equals < 1) {
      throw Syntax.malformed("--rename-each", text, "COLS 'REGEX=NEW'");
    }
    Pattern pattern = compile(text.substring(0, equals));
    String replacement = text.substring(equals + 1);
    return builder -> {
      Map<Boolean, List<String>> names =
          builder.selectNames(cols).stream()
              .collect(Collectors.partitioningBy(pattern.asPredicate()));
      List<String> matched = Objects.requireNonNull(names.get(true));
      List<String> missed = Objects.requireNonNull(names.get(false));
      String complaint = "--rename-each: '" + pattern + "' does not match " + Words.list(missed);
      if (matched.isEmpty()) {
        throw MlxException.badData(
            Words.shorten(complaint), "Check the pattern against the names.");
      }
      apply(
          builder,
          matched.stream()
              .map(name -> new Renaming(name, Template.rename(name, pattern, replacement)))
              .toList());
      if (!missed.isEmpty()) {
        builder.notes().note(complaint);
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

  private static void apply(RecipeBuilder builder, List<Renaming> changes) {
    Set<String> names = new HashSet<>(builder.names());
    for (Renaming change : changes) {
      RecipeBuilder.requireWritable(change.from());
      if (!names.remove(change.from())) {
        throw MlxException.usage(
            "'" + change.from() + "' is renamed twice", "Give it one new name.");
      }
    }
    for (Renaming change : changes) {
      RecipeBuilder.requireWritable(change.to());
      if (!names.add(change.to())) {
        throw builder.clash(change.to(), change.to());
      }
    }
    builder.add(new Rename(changes));
  }
}

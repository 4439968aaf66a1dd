package mlx.command;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** The picocli model as plain values, for the shell, the completion scripts and the man pages. */
public final class Manual {
  /** What an argument's value is, and so how to complete it. */
  public enum ValueKind {
    FLAG,
    CHOICE,
    FILE,
    COLUMN,
    TEXT
  }

  /**
   * An option, or a positional argument.
   *
   * @param names the option's spellings; none for a positional argument
   */
  public record Argument(
      List<String> names,
      String label,
      ValueKind kind,
      List<String> choices,
      boolean repeats,
      String description) {

    public boolean takesValue() {
      return kind != ValueKind.FLAG;
    }

    /** The description's first sentence, without its full stop. */
    public String summary() {
      return description.replace('\n', ' ').replaceFirst("\\.( +[^a-z].*)?$", "");
    }

    static Argument of(ArgSpec spec) {
      List<String> choices = new ArrayList<>();
      if (spec.completionCandidates() != null) {
        for (String choice : spec.completionCandidates()) {
          choices.add(spec.auxiliaryTypes()[0].isEnum() ? choice.toLowerCase(Locale.ROOT) : choice);
        }
      }
      return new Argument(
          spec instanceof OptionSpec option ? List.of(option.names()) : List.of(),
          spec.paramLabel(),
          kindOf(spec, choices),
          choices,
          spec.isMultiValue() || spec.userObject() instanceof Method,
          String.join(" ", texts(spec.description())));
    }

    private static ValueKind kindOf(ArgSpec spec, List<String> choices) {
      String label = spec.paramLabel();
      if (spec.isOption() && spec.arity().max() == 0) {
        return ValueKind.FLAG;
      }
      if (!choices.isEmpty()) {
        return ValueKind.CHOICE;
      }
      if (spec.isPositional()
          || label.contains("FILE")
          || label.contains("MODEL")
          || label.equals("CURRENT")) {
        return ValueKind.FILE;
      }
      boolean columns =
          label.contains("COL")
              || label.contains("EXPR")
              || label.contains("FORMULA")
              || label.startsWith("OLD");
      return columns ? ValueKind.COLUMN : ValueKind.TEXT;
    }
  }

  /** One verb. */
  public record Page(
      String name,
      String summary,
      String synopsis,
      List<String> description,
      List<String> examples,
      List<Argument> positionals,
      List<Argument> options) {

    /** The option with this spelling. */
    public Optional<Argument> option(String spelling) {
      return options.stream().filter(option -> option.names().contains(spelling)).findFirst();
    }

    static Page of(CommandLine parser) {
      CommandSpec spec = parser.getCommandSpec();
      StringBuilder synopsis = new StringBuilder("mlx ").append(spec.name());
      List<OptionSpec> shown = new ArrayList<>(spec.options());
      shown.sort(Comparator.comparingInt(OptionSpec::order));
      List<Argument> options = new ArrayList<>();
      for (OptionSpec option : shown) {
        if (!option.hidden()) {
          options.add(Argument.of(option));
        }
        if (option.required() && option.group() == null) {
          synopsis.append(' ').append(option.shortestName()).append(' ');
          synopsis.append(option.paramLabel());
        }
      }
      synopsis.append(" [OPTIONS]");
      List<Argument> positionals = new ArrayList<>();
      for (PositionalParamSpec positional : spec.positionalParameters()) {
        positionals.add(Argument.of(positional));
        String label = positional.paramLabel() + (positional.isMultiValue() ? "..." : "");
        synopsis.append(' ').append(positional.arity().min() == 0 ? "[" + label + "]" : label);
      }
      return new Page(
          spec.name(),
          String.join(" ", texts(spec.usageMessage().header())),
          synopsis.toString(),
          texts(spec.usageMessage().description()),
          texts(spec.usageMessage().footer()),
          positionals,
          options);
    }
  }

  private Manual() {}

  /** The verbs, in the order of the overview. */
  public static List<String> verbs() {
    return Verbs.names();
  }

  /** The page of one of {@link #verbs}. */
  public static Page page(String verb) {
    return Page.of(Verbs.parser(verb));
  }

  /** What mlx is, in a line. */
  public static String summary() {
    return HelpText.SUMMARY;
  }

  /** The examples that open the overview. */
  public static List<String> examples() {
    return HelpText.EXAMPLES;
  }

  /** A verb's one line. */
  public static String summary(String verb) {
    return HelpText.summary(verb);
  }

  /** picocli's texts are format strings. */
  private static List<String> texts(String[] formats) {
    List<String> texts = new ArrayList<>();
    for (String format : formats) {
      texts.add(format.replace("%%", "\0").replace("%n", "\n").replace('\0', '%'));
    }
    return texts;
  }
}

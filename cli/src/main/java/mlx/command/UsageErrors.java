package mlx.command;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Puts picocli's complaints in mlx's words, with a suggestion where there is one. */
final class UsageErrors {
  private UsageErrors() {}

  static MlxException explain(ParameterException e) {
    if (e.getCause() instanceof MlxException known) {
      return known;
    }
    CommandLine parser = e.getCommandLine();
    String seeHelp = "See 'mlx " + parser.getCommandName() + " --help'.";
    // A misspelt option that is required is reported as missing, which would hide the cause.
    List<String> unmatched =
        e instanceof UnmatchedArgumentException u
            ? u.getUnmatched()
            : parser.getUnmatchedArguments();
    if (!unmatched.isEmpty()) {
      String word = unmatched.get(0);
      return word.startsWith("-")
          ? unknownOption(word.split("=", 2)[0], parser, seeHelp)
          : MlxException.usage("unexpected argument '" + word + "'", seeHelp);
    }
    ArgSpec argument = e.getArgSpec();
    if (argument != null && e.getValue() != null) {
      List<String> choices = Manual.Argument.of(argument).choices();
      if (!choices.isEmpty()) {
        String name = argument instanceof OptionSpec o ? o.longestName() : argument.paramLabel();
        return MlxException.usage(
            name + ": '" + e.getValue() + "' is not one of " + String.join(", ", choices),
            Words.nearest(e.getValue(), choices).map(UsageErrors::didYouMean).orElse(seeHelp));
      }
    }
    String message = String.valueOf(e.getMessage()).replace("Error: ", "");
    return MlxException.usage(
        message.substring(0, 1).toLowerCase(Locale.ROOT) + message.substring(1), seeHelp);
  }

  private static MlxException unknownOption(String typed, CommandLine parser, String seeHelp) {
    List<String> known = new ArrayList<>();
    for (OptionSpec option : parser.getCommandSpec().options()) {
      if (!option.hidden()) {
        known.add(option.longestName());
      }
    }
    Optional<String> near = typed.length() > 2 ? Words.nearest(typed, known) : Optional.empty();
    for (String name : known) {
      if (near.isEmpty()
          && typed.length() > 3
          && (name.startsWith(typed) || typed.startsWith(name))) {
        near = Optional.of(name);
      }
    }
    return MlxException.usage(
        "unknown option '" + typed + "'", near.isPresent() ? didYouMean(near.get()) : seeHelp);
  }

  private static String didYouMean(String word) {
    return "Did you mean '" + word + "'?";
  }
}

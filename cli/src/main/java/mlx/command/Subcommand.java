package mlx.command;

import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * Anything that may follow {@code mlx}. Its {@code header} is its one-line summary, its {@code
 * footer} its examples, and its {@code description} the rest of its help.
 */
@Command(sortOptions = false, abbreviateSynopsis = true)
abstract class Subcommand {
  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      order = 999,
      description = "Show this help.")
  boolean help;
}

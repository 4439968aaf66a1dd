package mlx.view;

import java.util.List;
import java.util.stream.Collectors;

/** Spells arguments so that a shell reads them back as they are. */
public final class ShellWords {
  private ShellWords() {}

  /** The command line of {@code mlx} with these arguments. */
  public static String command(List<String> arguments) {
    return arguments.stream().map(ShellWords::quote).collect(Collectors.joining(" ", "mlx ", ""));
  }

  private static String quote(String word) {
    return word.matches("[\\w@%+=:,./-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
  }
}

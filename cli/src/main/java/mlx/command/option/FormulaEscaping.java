package mlx.command.option;

import picocli.CommandLine.Option;

/** The option of every output that may be CSV, for files that a spreadsheet will open. */
final class FormulaEscaping {
  @Option(
      names = "--escape-formulas",
      order = 809,
      description = "In CSV and TSV, put ' before text that a spreadsheet would run.")
  boolean escape;
}

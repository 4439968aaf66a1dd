package mlx.manual;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import mlx.command.Manual;
import mlx.command.Manual.Argument;
import mlx.command.Manual.Page;
import mlx.core.Version;

/** The man pages, in roff. */
final class ManPages {
  /** What holds for every verb: a heading, or a term and its meaning. */
  private static final String CONVENTIONS =
      """
      EXIT STATUS
      0|Done, or the reader of the output had read enough.
      1|A failure, such as a missing file, a full disk or too little memory.
      2|A wrong verb, option or value.
      3|Bad data, such as a malformed record or a column that is not there.
      4|A gate failed: --require, promote or drift.
      130|Interrupted.
      ENVIRONMENT
      MLX_SERVER|With the value off, each command runs in a process of its own.
      MLX_MEMORY|The heap, such as 4g. The default is half of the machine's memory.
      MLX_TMPDIR|Where a command keeps temporary files. The default is TMPDIR, or /tmp.
      MLX_RUNTIME_DIR|Where the server's socket is.
      MLX_SERVER_IDLE|The idle seconds after which the server leaves. The default is 900.
      MLX_MASTER|The default of --master.
      MLX_JAVA_OPTS|More options for the JVM that does the work.
      JAVA_HOME|The Java to use, in place of the one on PATH.
      NO_COLOR|Turns colour off.
      """;

  private ManPages() {}

  static String overview(List<Page> pages) {
    return start("mlx", Manual.summary(), "mlx VERB [OPTIONS] [INPUT]")
        + ".SH DESCRIPTION\n"
        + line(
            "Each verb reads a table from INPUT or standard input. A table is written to the file"
                + " that -o names, as Parquet to a pipe, or as a preview to a terminal. Notes and"
                + " errors go to standard error. Each verb has a page of its own, such as"
                + " mlx-train(1).")
        + examples(Manual.examples())
        + ".SH VERBS\n"
        + pages.stream().map(page -> term(page.name(), page.summary())).collect(joining())
        + CONVENTIONS
            .lines()
            .map(row -> row.split("\\|", 2))
            .map(row -> row.length == 1 ? ".SH " + row[0] + "\n" : term(row[0], row[1]))
            .collect(joining());
  }

  static String of(Page page) {
    return start("mlx-" + page.name(), page.summary(), page.synopsis())
        + ".SH DESCRIPTION\n"
        + page.description().stream()
            .filter(paragraph -> !paragraph.isBlank())
            .map(ManPages::paragraph)
            .collect(joining(".PP\n"))
        + examples(page.examples())
        + ".SH OPTIONS\n"
        + Stream.concat(page.positionals().stream(), page.options().stream())
            .map(ManPages::option)
            .collect(joining())
        + ".SH SEE ALSO\n.BR mlx (1)\n";
  }

  private static String start(String name, String summary, String synopsis) {
    return ".\\\" Generated from mlx's picocli model; do not edit.\n"
        + ".TH %s 1 \"\" \"mlx %s\" \"mlx manual\"\n"
            .formatted(name.toUpperCase(Locale.ROOT), Version.number())
        + ".nh\n.ad l\n.SH NAME\n"
        + line(name + " - " + summary)
        + ".SH SYNOPSIS\n"
        + line(synopsis);
  }

  private static String examples(List<String> examples) {
    return ".SH EXAMPLES\n" + examples.stream().map(ManPages::line).collect(joining(".PP\n"));
  }

  private static String option(Argument argument) {
    String label = argument.takesValue() ? " " + argument.label() : "";
    return term((String.join(", ", argument.names()) + label).strip(), argument.description());
  }

  private static String term(String term, String meaning) {
    return ".TP\n\\fB" + escape(term) + "\\fR\n" + paragraph(meaning);
  }

  private static String paragraph(String text) {
    return text.lines().map(ManPages::line).collect(joining(".br\n"));
  }

  /** A line that starts with a full stop would be a request. */
  private static String line(String text) {
    return (text.startsWith(".") ? "\\&" : "") + escape(text) + "\n";
  }

  /** Keeps hyphens and quotes as typed, so that a command can be pasted. */
  private static String escape(String text) {
    return text.replace("\\", "\\e")
        .replace("-", "\\-")
        .replace("'", "\\(aq")
        .replace("`", "\\(ga")
        .replace("~", "\\(ti")
        .replace("^", "\\(ha")
        .codePoints()
        .mapToObj(c -> c < 128 ? Character.toString(c) : "\\[u%04X]".formatted(c))
        .collect(joining());
  }
}

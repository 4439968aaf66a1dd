package mlx.shell;

import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import mlx.command.Manual;
import mlx.runtime.common.Words;
import org.jline.reader.Candidate;
import org.jline.reader.Completer;
import org.jline.reader.LineReader;
import org.jline.reader.ParsedLine;

/** What Tab offers: a verb, an option, one of its choices, a column or a file. */
record Completion(Supplier<Path> directory, ColumnTracker columnTracker) implements Completer {
  /** What may stand before a column's name inside one argument. */
  private static final String BEFORE_COLUMN = " ,=(:+-*/<>~";

  @Override
  public void complete(LineReader reader, ParsedLine line, List<Candidate> candidates) {
    candidates.addAll(at(line.line(), line.cursor()));
  }

  /** The candidates for the word at the cursor, each spelling that whole word. */
  List<Candidate> at(String line, int cursor) {
    List<Token> tokens = new ArrayList<>(Token.split(line));
    int index = (int) tokens.stream().filter(t -> t.end() < cursor + (t.isWord() ? 0 : 1)).count();
    if (index == tokens.size() || tokens.get(index).start() >= cursor) {
      tokens.add(index, new Token(Token.TokenType.WORD, "", cursor, cursor));
    }
    Token word = tokens.get(index);
    for (List<Stage> pipeline : Stage.pipelines(tokens)) {
      for (int i = 0; i < pipeline.size(); i++) {
        if (pipeline.get(i).tokens().contains(word)) {
          return candidates(pipeline.subList(0, i + 1), word);
        }
      }
    }
    return List.of();
  }

  private List<Candidate> candidates(List<Stage> stages, Token word) {
    Stage stage = stages.get(stages.size() - 1);
    int index = stage.tokens().indexOf(word);
    String before = stage.before(index);
    if (index == 0 || (index == 1 && before.equals("help"))) {
      return Stream.concat(
              Manual.verbs().stream().map(verb -> described(verb, Manual.summary(verb))),
              Shell.BUILT_INS.stream().map(Candidate::new))
          .toList();
    }
    Optional<Manual.Page> page = stage.page();
    if (page.isEmpty() || stage.tokens().get(index - 1).kind() == Token.TokenType.REDIRECT) {
      return files(word.text());
    }
    Optional<Manual.Argument> option =
        page.get().option(before).filter(Manual.Argument::takesValue);
    if (option.isPresent()) {
      return values(option.get(), stages, word.text());
    }
    if (word.text().startsWith("-")) {
      return page.get().options().stream()
          .map(o -> described(o.names().get(o.names().size() - 1), o.summary()))
          .toList();
    }
    List<Manual.Argument> positionals = page.get().positionals();
    if (index == 1 && !positionals.isEmpty() && !positionals.get(0).choices().isEmpty()) {
      return values(positionals.get(0), stages, word.text());
    }
    List<Candidate> files = files(word.text());
    // A quoted word that names no file is a query, or an option's second value.
    return word.kind() == Token.TokenType.QUOTED && files.isEmpty()
        ? columns(stages, word.text(), false)
        : files;
  }

  private List<Candidate> values(Manual.Argument argument, List<Stage> stages, String typed) {
    return switch (argument.kind()) {
      case CHOICE -> argument.choices().stream().map(Candidate::new).toList();
      case FILE -> files(typed);
      case COLUMN -> columns(stages, typed, argument.label().equals("COL"));
      case FLAG, TEXT -> List.of();
    };
  }

  private List<Candidate> columns(List<Stage> stages, String typed, boolean alone) {
    int start = typed.length();
    while (!alone && start > 0 && BEFORE_COLUMN.indexOf(typed.charAt(start - 1)) < 0) {
      start--;
    }
    String kept = alone ? "" : typed.substring(0, start);
    List<Candidate> candidates = new ArrayList<>();
    for (String column : columnTracker.columns(stages, directory.get())) {
      boolean plain = alone || column.matches("(?U)\\w+");
      String spelt = plain ? column : "`" + column.replace("`", "``") + "`";
      if (column.equals(Words.printable(column))) {
        candidates.add(new Candidate(kept + spelt, column, null, null, null, null, alone));
      }
    }
    return candidates;
  }

  private List<Candidate> files(String typed) {
    String folder = typed.substring(0, typed.lastIndexOf('/') + 1);
    String start = typed.substring(folder.length());
    File[] listing = directory.get().resolve(folder).toFile().listFiles();
    List<Candidate> candidates = new ArrayList<>();
    for (File file : Objects.requireNonNullElse(listing, new File[0])) {
      String name = file.getName() + (file.isDirectory() ? "/" : "");
      boolean hidden = start.isEmpty() && name.startsWith(".");
      if (name.startsWith(start) && !hidden && name.equals(Words.printable(name))) {
        candidates.add(
            new Candidate(folder + name, name, null, null, null, null, !file.isDirectory()));
      }
    }
    return candidates;
  }

  private static Candidate described(String value, String description) {
    return new Candidate(value, value, null, description, null, null, true);
  }
}

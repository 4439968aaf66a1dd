package mlx.shell;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import mlx.command.Manual;

/** One command of a pipeline, without the {@code mlx} that may start it. */
record Stage(List<Token> tokens) {
  Stage {
    boolean prefixed = tokens.size() > 1 && tokens.get(0).text().equals("mlx");
    tokens = List.copyOf(tokens.subList(prefixed ? 1 : 0, tokens.size()));
  }

  /** The pipelines of a line, each as its stages. There is always at least one of each. */
  static List<List<Stage>> pipelines(List<Token> line) {
    List<List<Stage>> pipelines = new ArrayList<>();
    List<Stage> stages = new ArrayList<>();
    int start = 0;
    for (int i = 0; i <= line.size(); i++) {
      if (i == line.size() || line.get(i).endsStage()) {
        stages.add(new Stage(line.subList(start, i)));
        start = i + 1;
        if (i == line.size() || line.get(i).kind() == Token.TokenType.SEPARATOR) {
          pipelines.add(List.copyOf(stages));
          stages.clear();
        }
      }
    }
    return pipelines;
  }

  /** The verb's page, unless this stage runs some other program. */
  Optional<Manual.Page> page() {
    return tokens.stream()
        .findFirst()
        .map(Token::text)
        .filter(Manual.verbs()::contains)
        .map(Manual::page);
  }

  /** The word or operator before the token at {@code index}. */
  String before(int index) {
    return index == 0 ? "" : tokens.get(index - 1).text();
  }

  /** The words that follow any of these options or operators. */
  List<String> valuesOf(String... names) {
    List<String> values = new ArrayList<>();
    for (int i = 1; i < tokens.size(); i++) {
      if (List.of(names).contains(before(i))) {
        values.add(tokens.get(i).text());
      }
    }
    return values;
  }

  /** The words that may name the table that this stage reads. */
  List<String> inputs() {
    Optional<Manual.Page> page = page();
    List<String> inputs = new ArrayList<>();
    for (int i = 1; i < tokens.size(); i++) {
      String before = before(i);
      boolean isValue =
          page.flatMap(p -> p.option(before)).filter(Manual.Argument::takesValue).isPresent();
      if (tokens.get(i).isWord() && !isValue && !before.startsWith(">")) {
        String word = tokens.get(i).text();
        inputs.add(word);
        // sql names its tables, as in t=flights.csv.
        inputs.add(word.substring(word.indexOf('=') + 1));
      }
    }
    return inputs;
  }
}

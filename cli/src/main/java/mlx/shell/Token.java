package mlx.shell;

import java.util.ArrayList;
import java.util.List;

/**
 * A piece of a line that is still being typed, so it may end inside a quote. sh does the real
 * parsing; this is only enough to colour and complete.
 *
 * @param text the word without its quotes, or the operator
 */
record Token(TokenType kind, String text, int start, int end) {
  enum TokenType {
    WORD,
    /** A word with a quote in it. */
    QUOTED,
    PIPE,
    REDIRECT,
    /** The end of a pipeline, such as {@code ;}. */
    SEPARATOR
  }

  static final String OPERATORS = "|&;<>()\n";

  boolean isWord() {
    return kind == TokenType.WORD || kind == TokenType.QUOTED;
  }

  /** Whether the next word is a command's name. */
  boolean endsStage() {
    return kind == TokenType.PIPE || kind == TokenType.SEPARATOR;
  }

  static List<Token> split(String line) {
    List<Token> tokens = new ArrayList<>();
    int at = 0;
    while (at < line.length()) {
      char c = line.charAt(at);
      boolean continues =
          c == '\n' && !tokens.isEmpty() && tokens.get(tokens.size() - 1).kind == TokenType.PIPE;
      if (line.startsWith("\\\n", at)) {
        at += 2;
      } else if (c == ' ' || c == '\t' || continues) {
        at++;
      } else {
        Token token = OPERATORS.indexOf(c) >= 0 ? operator(line, at) : word(line, at);
        tokens.add(token);
        at = token.end;
      }
    }
    return tokens;
  }

  private static Token operator(String line, int start) {
    boolean pair =
        List.of("||", "&&", ">>", ">&").stream().anyMatch(o -> line.startsWith(o, start));
    String text = line.substring(start, start + (pair ? 2 : 1));
    TokenType kind = TokenType.SEPARATOR;
    if (text.equals("|")) {
      kind = TokenType.PIPE;
    } else if (text.startsWith("<") || text.startsWith(">")) {
      kind = TokenType.REDIRECT;
    }
    return new Token(kind, text, start, start + text.length());
  }

  private static Token word(String line, int start) {
    StringBuilder text = new StringBuilder();
    TokenType kind = TokenType.WORD;
    char quote = 0;
    int at = start;
    for (; at < line.length(); at++) {
      char c = line.charAt(at);
      if (quote == 0 && (c == ' ' || c == '\t' || OPERATORS.indexOf(c) >= 0)) {
        break;
      } else if (c == '\\' && quote != '\'' && at + 1 < line.length()) {
        text.append(line.charAt(++at));
      } else if (quote == 0 && (c == '\'' || c == '"')) {
        quote = c;
        kind = TokenType.QUOTED;
      } else if (quote != 0 && c == quote) {
        quote = 0;
      } else {
        text.append(c);
      }
    }
    return new Token(kind, text.toString(), start, at);
  }
}

package mlx.shell;

import java.util.List;
import mlx.command.Manual;
import org.jline.reader.LineReader;
import org.jline.reader.impl.DefaultHighlighter;
import org.jline.utils.AttributedString;
import org.jline.utils.AttributedStringBuilder;
import org.jline.utils.AttributedStyle;

/** Highlights verbs, options, quoted words and operators as they are typed. */
final class SyntaxHighlighter extends DefaultHighlighter {
  @Override
  public AttributedString highlight(LineReader reader, String buffer) {
    // The default spells control characters out, and marks a history search's match.
    if (reader.getSearchTerm() != null || buffer.chars().anyMatch(c -> c < ' ' && c != '\n')) {
      return super.highlight(reader, buffer);
    }
    AttributedStringBuilder line = new AttributedStringBuilder();
    List<Token> tokens = Token.split(buffer);
    int done = 0;
    boolean first = true;
    for (Token token : tokens) {
      line.append(buffer, done, token.start());
      line.append(buffer.substring(token.start(), token.end()), style(token, first));
      done = token.end();
      first = token.endsStage() || (first && token.text().equals("mlx"));
    }
    return line.append(buffer, done, buffer.length()).toAttributedString();
  }

  private static AttributedStyle style(Token token, boolean first) {
    AttributedStyle plain = AttributedStyle.DEFAULT;
    if (!token.isWord()) {
      return plain.foreground(AttributedStyle.MAGENTA);
    }
    if (token.kind() == Token.TokenType.QUOTED) {
      return plain.foreground(AttributedStyle.YELLOW);
    }
    if (first
        && (Manual.verbs().contains(token.text()) || Shell.BUILT_INS.contains(token.text()))) {
      return plain.bold().foreground(AttributedStyle.GREEN);
    }
    return token.text().startsWith("-") ? plain.foreground(AttributedStyle.CYAN) : plain;
  }
}

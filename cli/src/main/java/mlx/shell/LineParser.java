package mlx.shell;

import java.util.List;
import org.jline.reader.CompletingParsedLine;
import org.jline.reader.EOFError;
import org.jline.reader.ParsedLine;
import org.jline.reader.impl.DefaultParser;

/** Tells JLine where sh's words end, and that a line goes on after a pipe or inside a quote. */
final class LineParser extends DefaultParser {
  LineParser() {
    setEofOnUnclosedQuote(true);
    setEofOnEscapedNewLine(true);
  }

  @Override
  public boolean isDelimiterChar(CharSequence buffer, int position) {
    char c = buffer.charAt(position);
    return Character.isWhitespace(c) || Token.OPERATORS.indexOf(c) >= 0;
  }

  @Override
  public ParsedLine parse(String line, int cursor, ParseContext context) {
    List<Token> tokens = Token.split(line);
    if (context == ParseContext.ACCEPT_LINE
        && !tokens.isEmpty()
        && tokens.get(tokens.size() - 1).kind() == Token.TokenType.PIPE) {
      throw new EOFError(-1, -1, "a pipe needs a command after it", "pipe");
    }
    ParsedLine parsed = super.parse(line, cursor, context);
    return parsed instanceof ArgumentList words ? new EscapingLine(words) : parsed;
  }

  /** Escapes whatever sh would act on, as a file or a column may be named {@code $(anything)}. */
  private record EscapingLine(ArgumentList parsed) implements CompletingParsedLine {
    @Override
    public CharSequence escape(CharSequence candidate, boolean complete) {
      int start = Math.max(0, cursor() - rawWordCursor());
      char quote = start < line().length() && rawWordCursor() > 0 ? line().charAt(start) : ' ';
      String text = candidate.toString();
      if (quote == '\'') {
        return quote + text.replace("'", "'\\''") + (complete ? "'" : "");
      }
      if (quote == '"') {
        return quote + text.replaceAll("[\"$`\\\\]", "\\\\$0") + (complete ? "\"" : "");
      }
      return text.replaceAll("(?U)[^\\w./,=:@%+-]", "\\\\$0");
    }

    @Override
    public int rawWordCursor() {
      return parsed.rawWordCursor();
    }

    @Override
    public int rawWordLength() {
      return parsed.rawWordLength();
    }

    @Override
    public String word() {
      return parsed.word();
    }

    @Override
    public int wordCursor() {
      return parsed.wordCursor();
    }

    @Override
    public int wordIndex() {
      return parsed.wordIndex();
    }

    @Override
    public List<String> words() {
      return parsed.words();
    }

    @Override
    public String line() {
      return parsed.line();
    }

    @Override
    public int cursor() {
      return parsed.cursor();
    }
  }
}

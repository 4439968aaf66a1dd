package mlx.runtime.text;

/**
 * The default way to find tokens: words, emoticons and emoji, without HTML. It reads UTF-8 in
 * place, several times faster than a regex. Stored vocabularies depend on these rules.
 */
final class WordScanner {
  private static final int LONGEST_TAG = 500;
  private static final int LONGEST_ENTITY = 10;
  private static final int FIRST_PICTOGRAPH = 0x2600;
  private static final boolean[] WORD = new boolean[128];

  static {
    for (int c = 0; c < WORD.length; c++) {
      WORD[c] = Character.isLetterOrDigit(c);
    }
  }

  private WordScanner() {}

  /**
   * Adds the tokens of {@code text}, which must be well formed and {@link Folding#fold folded}.
   *
   * @param pairs whether to cut the scripts that have no spaces into letters and pairs of them
   */
  static void scan(byte[] text, boolean pairs, Tokens tokens) {
    int at = 0;
    while (at < text.length) {
      if (pairs && isUnspaced(text, at)) {
        at = addLetterAndPair(text, at, tokens);
        continue;
      }
      int end = at;
      if (text[at] != ' ') {
        end = endOfWord(text, at, pairs);
        end = end > at ? end : endOfSign(text, at);
      }
      if (end > at) {
        tokens.add(text, at, end);
        at = end;
      } else {
        at = Math.max(endOfMarkup(text, at), at + width(text[at]));
      }
    }
  }

  /** Whether a letter of Thai, Lao, Myanmar, Khmer or kana is here. */
  private static boolean isUnspaced(byte[] text, int at) {
    if (at == text.length || text[at] >= 0) {
      return false;
    }
    int code = codePoint(text, at);
    return ((code >= 0x0e00 && code <= 0x0eff)
            || (code >= 0x1000 && code <= 0x109f)
            || (code >= 0x1780 && code <= 0x17ff)
            || (code >= 0x3040 && code <= 0x30ff))
        && Character.isLetter(code);
  }

  /**
   * Finding their words would take a dictionary, which differs between JDKs. A word's overlapping
   * pairs match wherever it stands. Returns where the next letter starts.
   */
  private static int addLetterAndPair(byte[] text, int at, Tokens tokens) {
    int next = endOfLetter(text, at);
    tokens.add(text, at, next);
    if (isUnspaced(text, next)) {
      tokens.add(text, at, endOfLetter(text, next));
    }
    return next;
  }

  private static int endOfLetter(byte[] text, int start) {
    int at = start + width(text[start]);
    while (at < text.length && text[at] < 0 && isMark(codePoint(text, at))) {
      at += width(text[at]);
    }
    return at;
  }

  private static boolean isMark(int code) {
    int type = Character.getType(code);
    return type == Character.NON_SPACING_MARK || type == Character.COMBINING_SPACING_MARK;
  }

  /** Letters, digits and their marks, with any apostrophes inside, so that "don't" is one word. */
  private static int endOfWord(byte[] text, int start, boolean pairs) {
    int at = start;
    while (at < text.length) {
      byte c = text[at];
      if (c >= 0 && WORD[c]) {
        at++;
      } else if (c < 0
          && continuesWord(codePoint(text, at), at > start)
          && !(pairs && isUnspaced(text, at))) {
        at += width(c);
      } else if (c == '\'' && at > start && startsWord(text, at + 1)) {
        at++;
      } else {
        break;
      }
    }
    return at;
  }

  private static boolean startsWord(byte[] text, int at) {
    return at < text.length
        && (text[at] >= 0 ? WORD[text[at]] : continuesWord(codePoint(text, at), false));
  }

  private static boolean continuesWord(int code, boolean begun) {
    return isMark(code) ? begun : Character.isLetterOrDigit(code) && !Character.isIdeographic(code);
  }

  /** An emoticon, an emoji, or an ideograph, whose scripts put no spaces between words. */
  private static int endOfSign(byte[] text, int at) {
    byte c = text[at];
    if (c < 0) {
      int code = codePoint(text, at);
      boolean emoji =
          code >= FIRST_PICTOGRAPH
              && code != 0xfffd
              && Character.getType(code) == Character.OTHER_SYMBOL;
      return emoji || Character.isIdeographic(code) ? at + width(c) : at;
    } else if (c == '<') {
      return isOneOf(text, at + 1, "3") && !startsWord(text, at + 2) ? at + 2 : at;
    } else if (c != ':' && c != ';' && c != '=') {
      return at;
    }
    int mouth = isOneOf(text, at + 1, "-'") ? at + 2 : at + 1;
    boolean alone = !startsWord(text, mouth + 1) && !isOneOf(text, mouth + 1, "/\\");
    return isOneOf(text, mouth, "()") || (alone && isOneOf(text, mouth, "DdPpOo[]/\\|*"))
        ? mouth + 1
        : at;
  }

  /** An HTML tag or character entity. */
  static int endOfMarkup(byte[] text, int start) {
    if (text[start] == '<' && (isOneOf(text, start + 1, "/!") || isAsciiLetter(text, start + 1))) {
      int limit = Math.min(text.length, start + LONGEST_TAG);
      for (int at = start + 2; at < limit && text[at] != '<'; at++) {
        if (text[at] == '>') {
          return at + 1;
        }
      }
    } else if (text[start] == '&') {
      int limit = Math.min(text.length, start + LONGEST_ENTITY);
      int at = isOneOf(text, start + 1, "#") ? start + 2 : start + 1;
      while (at < limit && text[at] >= 0 && WORD[text[at]]) {
        at++;
      }
      return at > start + 2 && isOneOf(text, at, ";") ? at + 1 : start;
    }
    return start;
  }

  private static boolean isAsciiLetter(byte[] text, int at) {
    return at < text.length && text[at] >= 0 && Character.isLetter(text[at]);
  }

  private static boolean isOneOf(byte[] text, int at, String choices) {
    return at < text.length && choices.indexOf(text[at]) >= 0;
  }

  private static int width(byte first) {
    return first >= 0 ? 1 : Integer.numberOfLeadingZeros(~(first << 24));
  }

  private static int codePoint(byte[] text, int at) {
    int width = width(text[at]);
    int code = text[at] & (0x7f >> width);
    for (int i = 1; i < width; i++) {
      code = (code << 6) | (text[at + i] & 0x3f);
    }
    return code;
  }
}

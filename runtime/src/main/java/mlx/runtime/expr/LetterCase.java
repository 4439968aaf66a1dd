package mlx.runtime.expr;

import java.util.Locale;

/**
 * Upper and lower case as Spark's ICU has them. String's own methods differ on a final sigma, lack
 * the newer letters, and take quadratic time on letters that expand.
 */
final class LetterCase {
  /** The letters of Unicode 14 to 17: a first capital, its small letter, and how many follow. */
  private static final int[][] NEWER = {
    {0x1C89, 0x1C8A, 1}, {0x2C2F, 0x2C5F, 1}, {0xA7C0, 0xA7C1, 1}, {0xA7CB, 0x264, 1},
    {0xA7CC, 0xA7CD, 1}, {0xA7CE, 0xA7CF, 1}, {0xA7D0, 0xA7D1, 1}, {0xA7D2, 0xA7D3, 1},
    {0xA7D4, 0xA7D5, 1}, {0xA7D6, 0xA7D7, 1}, {0xA7D8, 0xA7D9, 1}, {0xA7DA, 0xA7DB, 1},
    {0xA7DC, 0x19B, 1}, {0x10570, 0x10597, 11}, {0x1057C, 0x105A3, 15}, {0x1058C, 0x105B3, 7},
    {0x10594, 0x105BB, 2}, {0x10D50, 0x10D70, 22}, {0x16EA0, 0x16EBB, 25}
  };

  private static final String WITHIN_WORDS =
      "'.:\u00b7\u0387\u055f\u05f4\u2018\u2019\u2024\u2027\ufe13\ufe52\ufe55\uff07\uff0e\uff1a";

  private LetterCase() {}

  static String convert(String text, boolean upper) {
    StringBuilder out = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i += Character.charCount(text.codePointAt(i))) {
      int c = text.codePointAt(i);
      if (c < 0x80) {
        out.append((char) (upper ? Character.toUpperCase(c) : Character.toLowerCase(c)));
      } else if (c == 'Σ' && !upper && isCased(text, i, -1) && !isCased(text, i, 1)) {
        out.append('ς');
      } else {
        String letter = Character.toString(newer(c, upper));
        out.append(upper ? letter.toUpperCase(Locale.ROOT) : letter.toLowerCase(Locale.ROOT));
      }
    }
    return out.toString();
  }

  private static int newer(int c, boolean upper) {
    for (int[] run : NEWER) {
      int offset = c - run[upper ? 1 : 0];
      if (offset >= 0 && offset < run[2]) {
        return run[upper ? 0 : 1] + offset;
      }
    }
    return c;
  }

  /** Whether the next letter in this direction has a case, past accents and apostrophes. */
  private static boolean isCased(String text, int from, int step) {
    for (int i = from + step; i >= 0 && i < text.length(); i += step) {
      int c = text.codePointAt(Character.isLowSurrogate(text.charAt(i)) ? i - 1 : i);
      boolean skipped =
          switch (Character.getType(c)) {
            case Character.NON_SPACING_MARK,
                Character.ENCLOSING_MARK,
                Character.FORMAT,
                Character.MODIFIER_LETTER,
                Character.MODIFIER_SYMBOL ->
                true;
            default -> WITHIN_WORDS.indexOf(c) >= 0;
          };
      if (!skipped) {
        return Character.isLowerCase(c) || Character.isUpperCase(c) || Character.isTitleCase(c);
      }
    }
    return false;
  }
}

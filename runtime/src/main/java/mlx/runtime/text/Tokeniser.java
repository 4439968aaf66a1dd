package mlx.runtime.text;

import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import mlx.runtime.common.BoundedPattern;
import org.jspecify.annotations.Nullable;

/** Cuts texts into terms. It keeps buffers, so each thread needs its own. */
public final class Tokeniser {
  public static final int LONGEST_NGRAM = 10;

  /**
   * How texts are cut.
   *
   * @param pattern a regex that matches each token, or null for words and emoticons
   * @param stopWords tokens to leave out, before n-grams are formed
   * @param ngrams the most tokens in a term
   */
  public record Rules(@Nullable String pattern, List<String> stopWords, int ngrams)
      implements Serializable {
    public Rules {
      if (ngrams < 1 || ngrams > LONGEST_NGRAM) {
        throw new IllegalArgumentException("n-grams must be from 1 to " + LONGEST_NGRAM);
      }
      if (pattern != null) {
        compile(pattern);
      }
      stopWords = List.copyOf(stopWords);
    }
  }

  /** Takes each term as a slice of UTF-8, which is valid only during the call. */
  @FunctionalInterface
  public interface TermSink {
    void accept(byte[] bytes, int from, int to);
  }

  private final @Nullable BoundedPattern pattern;
  private final int ngrams;
  private final Tokens tokens;

  public Tokeniser(Rules rules) {
    pattern = rules.pattern == null ? null : new BoundedPattern(compile(rules.pattern));
    ngrams = rules.ngrams;
    tokens = new Tokens(TermTable.of(rules.stopWords));
  }

  private static Pattern compile(String pattern) {
    return Pattern.compile(pattern, Pattern.UNICODE_CHARACTER_CLASS | Pattern.CASE_INSENSITIVE);
  }

  /** The one spelling of a text: lower case, composed accents and straight apostrophes. */
  public static String fold(String text) {
    return Normalizer.normalize(text, Normalizer.Form.NFC)
        .toLowerCase(Locale.ROOT)
        .replace('’', '\'');
  }

  /** Gives each term of a UTF-8 text, as often as it occurs. */
  public void forEachTerm(byte[] text, TermSink sink) {
    byte[] folded = isAscii(text) ? text : utf8(fold(new String(text, StandardCharsets.UTF_8)));
    tokens.clear();
    if (pattern == null) {
      WordScanner.scan(folded, tokens);
    } else {
      for (String match :
          pattern.apply(
              withoutMarkup(folded), found -> found.results().map(MatchResult::group).toList())) {
        byte[] token = utf8(match);
        if (token.length > 0) {
          tokens.add(token, 0, token.length);
        }
      }
    }
    tokens.emit(ngrams, sink);
  }

  private static String withoutMarkup(byte[] text) {
    byte[] plain = new byte[text.length];
    int length = 0;
    int at = 0;
    while (at < text.length) {
      int end = WordScanner.endOfMarkup(text, at);
      plain[length++] = end > at ? (byte) ' ' : text[at];
      at = Math.max(end, at + 1);
    }
    return new String(plain, 0, length, StandardCharsets.UTF_8);
  }

  private static boolean isAscii(byte[] text) {
    int bits = 0;
    for (byte b : text) {
      bits |= b;
    }
    return bits >= 0;
  }

  private static byte[] utf8(String text) {
    return text.getBytes(StandardCharsets.UTF_8);
  }
}

package mlx.runtime.text;

import java.util.Locale;

/** What a term's count in a text becomes. The tf-idf weights are scikit-learn's. */
public enum Weight {
  COUNT,
  BINARY,
  /** ln(1 + count). */
  LOG,
  /** count × idf, with each text then scaled to unit length. */
  TFIDF,
  /** (1 + ln count) × idf, scaled likewise. */
  LOG_TFIDF;

  public boolean usesIdf() {
    return this == TFIDF || this == LOG_TFIDF;
  }

  /** The weight of a count of one or more, before any idf. */
  double of(int count) {
    return switch (this) {
      case COUNT, TFIDF -> count;
      case BINARY -> 1;
      case LOG -> StrictMath.log1p(count);
      case LOG_TFIDF -> 1 + StrictMath.log(count);
    };
  }

  /** Smoothed, as if one more text held every term. */
  public static double idf(long texts, long textsWithTerm) {
    return 1 + StrictMath.log((1.0 + (double) texts) / (1.0 + (double) textsWithTerm));
  }

  /** The name in options and in a recipe. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}

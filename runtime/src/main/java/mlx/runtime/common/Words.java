package mlx.runtime.common;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The wording that messages share. */
public final class Words {
  private static final int LISTED = 8;
  private static final int LINES_OF_A_KIND = 5;
  private static final int LONGEST_TEXT = 240;
  private static final int LONGEST_VALUE = 40;

  private Words() {}

  /** A number with its noun, as in "1 row" and "2,000 rows". */
  public static String count(long number, String noun) {
    String plural = noun.endsWith("s") ? "es" : "s";
    return String.format(Locale.ROOT, "%,d %s%s", number, noun, number == 1 ? "" : plural);
  }

  /** The first few names, and how many more there are. */
  public static String list(Collection<String> names) {
    String first = names.stream().limit(LISTED).collect(Collectors.joining(", "));
    return names.size() <= LISTED ? first : first + " and " + (names.size() - LISTED) + " more";
  }

  /** The first few of many lines of one kind, and then a line that counts the rest. */
  public static List<String> some(List<String> lines) {
    return lines.size() <= LINES_OF_A_KIND
        ? lines
        : Stream.concat(
                lines.stream().limit(LINES_OF_A_KIND),
                Stream.of("and likewise " + (lines.size() - LINES_OF_A_KIND) + " more"))
            .toList();
  }

  /** The start of an expression or of a library's message. */
  public static String shorten(String text) {
    return text.length() <= LONGEST_TEXT ? text : text.substring(0, LONGEST_TEXT) + "...";
  }

  /** The start of a value, in quotes. */
  public static String quote(String text) {
    return "'"
        + (text.length() > LONGEST_VALUE ? text.substring(0, LONGEST_VALUE) + "..." : text)
        + "'";
  }

  /** A remedy for an unknown name: the nearest known one, or else the choices. */
  public static String didYouMean(String name, Collection<String> known) {
    return nearest(name, known)
        .map(near -> "Did you mean '" + near + "'?")
        .orElseGet(() -> "Choose from: " + list(known) + ".");
  }

  /** The known name that {@code name} is most likely a misspelling of. */
  public static Optional<String> nearest(String name, Collection<String> known) {
    String typed = name.toLowerCase(Locale.ROOT);
    int allowed = Math.max(1, typed.length() / 3);
    return known.stream()
        .filter(other -> Math.abs(other.length() - typed.length()) <= allowed)
        .filter(other -> distance(typed, other.toLowerCase(Locale.ROOT)) <= allowed)
        .min(Comparator.comparingInt(other -> distance(typed, other.toLowerCase(Locale.ROOT))));
  }

  /** Edits from one word to another, where swapping two neighbours is one edit. */
  private static int distance(String from, String to) {
    int[] older = new int[to.length() + 1];
    int[] old = new int[to.length() + 1];
    for (int j = 0; j <= to.length(); j++) {
      old[j] = j;
    }
    for (int i = 1; i <= from.length(); i++) {
      int[] row = new int[to.length() + 1];
      row[0] = i;
      for (int j = 1; j <= to.length(); j++) {
        int change = from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1;
        row[j] = Math.min(old[j - 1] + change, Math.min(old[j], row[j - 1]) + 1);
        if (i > 1
            && j > 1
            && from.charAt(i - 1) == to.charAt(j - 2)
            && from.charAt(i - 2) == to.charAt(j - 1)) {
          row[j] = Math.min(row[j], older[j - 2] + 1);
        }
      }
      older = old;
      old = row;
    }
    return old[to.length()];
  }

  /** The text with control characters spelt out, so that data cannot drive a terminal. */
  public static String printable(String text) {
    StringBuilder safe = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      boolean reorders = (c >= 0x202a && c <= 0x202e) || (c >= 0x2066 && c <= 0x2069);
      switch (c) {
        case '\n' -> safe.append("\\n");
        case '\r' -> safe.append("\\r");
        case '\t' -> safe.append("\\t");
        default -> {
          if (Character.isISOControl(c) || reorders) {
            safe.append(String.format(Locale.ROOT, "\\u%04x", (int) c));
          } else {
            safe.append(c);
          }
        }
      }
    }
    return safe.toString();
  }
}

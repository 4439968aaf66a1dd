package mlx.runtime.parse;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Serializable;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The spellings of a missing value, other than an empty field.
 *
 * @param anywhere those that are missing in any column
 * @param amongValues those that could be words, and are missing only among numbers, dates or truths
 */
public record Markers(Set<String> anywhere, Set<String> amongValues, boolean given, int longest)
    implements Serializable {
  public static final Markers USUAL =
      new Markers(
          Set.of("NA", "N/A", "n/a", "#N/A", "<NA>", "null", "NULL", "NaN", "nan", "?", "\\N"),
          Stream.concat(
                  Stream.of(
                      "na", "Na", "N/a", "n.a.", "N.A.", "Null", "NAN", "None", "none", "NaT",
                      "nil", "-", "--", "–", "—", ".", "..", "...", "…", ":", "#DIV/0!", "#VALUE!",
                      "#NUM!", "#NULL!", "#REF!", "#NAME?"),
                  // Stata's .a to .z, and SAS's .A to .Z.
                  IntStream.rangeClosed('A', 'z')
                      .filter(Character::isLetter)
                      .mapToObj(letter -> "." + (char) letter))
              .collect(Collectors.toUnmodifiableSet()),
          false,
          7);

  /** The markers that were given in place of the usual ones, if any were. */
  public static Markers of(List<String> given) {
    int longest = given.stream().mapToInt(marker -> marker.getBytes(UTF_8).length).max().orElse(0);
    return given.isEmpty() ? USUAL : new Markers(Set.copyOf(given), Set.of(), true, longest);
  }

  public Markers without(String marker) {
    Set<String> rest =
        anywhere.stream().filter(other -> !other.equals(marker)).collect(Collectors.toSet());
    return new Markers(rest, amongValues, given, longest);
  }

  public boolean isMissing(String text, boolean typed) {
    return anywhere.contains(text) || (typed && amongValues.contains(text));
  }

  /** The marker that these bytes spell, of either kind. */
  public @Nullable String find(byte[] b, int from, int to) {
    if (to - from > longest || (!given && b[to - 1] >= '0' && b[to - 1] <= '9')) {
      return null;
    }
    String text = new String(b, from, to - from, UTF_8);
    return isMissing(text, true) ? text : null;
  }
}

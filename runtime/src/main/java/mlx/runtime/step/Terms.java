package mlx.runtime.step;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import mlx.runtime.text.Tokeniser;
import mlx.runtime.text.Vectoriser;
import org.jspecify.annotations.Nullable;

/**
 * What the positions of a sparse column stand for.
 *
 * @param column the text column that it was made from
 * @param words the term at each position; empty if terms were hashed
 */
public record Terms(String column, int size, List<String> words, Tokeniser.@Nullable Rules tokens)
    implements Serializable {
  /** Positions that were not made from a known text. */
  public Terms(String column, int size, List<String> words) {
    this(column, size, words, null);
  }

  /** The word at a position, or the name of its bucket. */
  public String name(int position) {
    return words.isEmpty() ? "#" + position : words.get(position);
  }

  /** The terms of a text, by the bucket that each is hashed to. */
  public Map<Integer, Set<String>> buckets(String text) {
    Map<Integer, Set<String>> found = new HashMap<>();
    new Tokeniser(Objects.requireNonNull(tokens))
        .forEachTerm(
            text.getBytes(UTF_8),
            (bytes, from, to) ->
                found
                    .computeIfAbsent(Vectoriser.bucket(bytes, from, to, size), b -> new TreeSet<>())
                    .add(new String(bytes, from, to - from, UTF_8)));
    return found;
  }
}

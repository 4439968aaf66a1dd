package mlx.runtime.step;

import java.util.List;

/**
 * What the positions of a sparse column stand for.
 *
 * @param column the text column that it was made from
 * @param words the term at each position; empty if terms were hashed
 */
public record Terms(String column, int size, List<String> words) {
  /** The word at a position, or the name of its bucket. */
  public String name(int position) {
    return words.isEmpty() ? "#" + position : words.get(position);
  }
}

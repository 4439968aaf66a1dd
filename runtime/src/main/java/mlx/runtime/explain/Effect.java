package mlx.runtime.explain;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * How far a column or a word moved one row's score from the base.
 *
 * @param value the row's own, as text; null if it is missing
 */
public record Effect(String name, @Nullable String value, double amount) implements Serializable {
  /** The value of a word. */
  public static final String PRESENT = "present";
}

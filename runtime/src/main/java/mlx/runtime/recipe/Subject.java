package mlx.runtime.recipe;

import java.io.Serializable;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What the findings under one tag of a {@link Program} are about.
 *
 * @param name the column, or the expression, to name
 * @param sources the raw columns that it comes from
 * @param step the number of the step, or 0 where the column is only being read
 * @param diagnostic ends the sentence "3 rows had ...", about the rows of a step with any finding
 * @param ofTarget whether only the target depends on it, so that no score does
 */
public record Subject(
    String name, Set<String> sources, int step, @Nullable String diagnostic, boolean ofTarget)
    implements Serializable {
  /** In place of a step's number, for the encoding of a feature. */
  public static final int FEATURE = -1;
}

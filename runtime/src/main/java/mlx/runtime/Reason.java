package mlx.runtime;

import org.jspecify.annotations.Nullable;

/**
 * One thing that moved a row's score, as {@code mlx predict --explain} gives it.
 *
 * @param name a column, or a word of a text
 * @param value the column's value as text, or null if it is missing; for a word, "present"
 * @param effect how far it moved the score from the average: in log odds where the model adds log
 *     odds, and else in the units of the prediction
 */
public record Reason(String name, @Nullable String value, double effect) {}

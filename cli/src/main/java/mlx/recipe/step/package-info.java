/** Fits the steps of recode and index, and lists the options of recode. */
@NullMarked
package mlx.recipe.step;

import org.jspecify.annotations.NullMarked;

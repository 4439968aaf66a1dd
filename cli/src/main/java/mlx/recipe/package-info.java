/** Fits steps to a table, one after another. */
@NullMarked
package mlx.recipe;

import org.jspecify.annotations.NullMarked;

/** Splits and samples rows. */
@NullMarked
package mlx.recipe.split;

import org.jspecify.annotations.NullMarked;

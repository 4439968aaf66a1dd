/** Fitted preparation steps, splits and their replay. */
@NullMarked
package mlx.recipe;

import org.jspecify.annotations.NullMarked;

/** Fits vocabularies. */
@NullMarked
package mlx.recipe.text;

import org.jspecify.annotations.NullMarked;

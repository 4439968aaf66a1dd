/** Fits principal components. */
@NullMarked
package mlx.recipe.pca;

import org.jspecify.annotations.NullMarked;

/** Fits the steps that fill missing values: by a mean, median or mode, or iteratively. */
@NullMarked
package mlx.recipe.impute;

import org.jspecify.annotations.NullMarked;

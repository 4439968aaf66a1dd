/** Cross-validation and the search for hyperparameters. */
@NullMarked
package mlx.learn.tune;

import org.jspecify.annotations.NullMarked;

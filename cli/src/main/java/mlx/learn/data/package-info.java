/** From a table to encoded training rows, and their folds. */
@NullMarked
package mlx.learn.data;

import org.jspecify.annotations.NullMarked;

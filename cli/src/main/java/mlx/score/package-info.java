/** Applies a model to a table, through the runtime. */
@NullMarked
package mlx.score;

import org.jspecify.annotations.NullMarked;

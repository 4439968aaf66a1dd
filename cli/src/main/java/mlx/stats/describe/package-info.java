/** The summaries of columns that {@code describe} prints. */
@NullMarked
package mlx.stats.describe;

import org.jspecify.annotations.NullMarked;

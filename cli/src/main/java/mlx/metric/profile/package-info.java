/** One-pass summaries of the columns of a table. */
@NullMarked
package mlx.metric.profile;

import org.jspecify.annotations.NullMarked;

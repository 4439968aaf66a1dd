/** Column statistics: moments, quantiles and counts of levels, over any partitioning. */
@NullMarked
package mlx.stats;

import org.jspecify.annotations.NullMarked;

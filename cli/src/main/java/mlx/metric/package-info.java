/** Metrics, curves and column profiles. */
@NullMarked
package mlx.metric;

import org.jspecify.annotations.NullMarked;

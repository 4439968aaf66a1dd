/** The Spark session, progress and cancelling. */
@NullMarked
package mlx.engine;

import org.jspecify.annotations.NullMarked;

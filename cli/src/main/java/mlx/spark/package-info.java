/**
 * All that mlx uses of Spark's internal classes. docs/architecture.md lists what an upgrade must
 * check.
 */
@NullMarked
package mlx.spark;

import org.jspecify.annotations.NullMarked;

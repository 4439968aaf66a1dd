/** Typed expression trees, and their evaluation with the results of Spark SQL in ANSI mode. */
@NullMarked
package mlx.runtime.expr;

import org.jspecify.annotations.NullMarked;

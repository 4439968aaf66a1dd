/** Reduces tables to what a chart shows. */
@NullMarked
package mlx.chart;

import org.jspecify.annotations.NullMarked;

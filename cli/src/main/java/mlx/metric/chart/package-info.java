/** What a chart shows, and the aggregation that reduces a table of any size to it. */
@NullMarked
package mlx.metric.chart;

import org.jspecify.annotations.NullMarked;

/**
 * Draws charts as PNG, SVG or text.
 *
 * <p>XChart draws the data. The words around it are set here, because XChart skips or overlaps
 * labels that do not fit, has no panels, and turns text into outlines that cannot be searched.
 */
@NullMarked
package mlx.view.chart;

import org.jspecify.annotations.NullMarked;

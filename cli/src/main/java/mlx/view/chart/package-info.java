/**
 * Draws charts as PNG, SVG or text.
 *
 * <p>No chart library is used: those that were tried skip, cut or overlap the labels that do not
 * fit, and laying labels out is most of the work.
 */
@NullMarked
package mlx.view.chart;

import org.jspecify.annotations.NullMarked;

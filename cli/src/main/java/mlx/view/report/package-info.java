/** The report: one HTML file that needs nothing else. */
@NullMarked
package mlx.view.report;

import org.jspecify.annotations.NullMarked;

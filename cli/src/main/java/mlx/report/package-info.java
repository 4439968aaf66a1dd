/** Results of assessing, turned into charts and the content of a report. */
@NullMarked
package mlx.report;

import org.jspecify.annotations.NullMarked;

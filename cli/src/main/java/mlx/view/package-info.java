/** Terminal tables, charts and HTML. */
@NullMarked
package mlx.view;

import org.jspecify.annotations.NullMarked;

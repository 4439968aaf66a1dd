/** Reads JSON. */
@NullMarked
package mlx.table.json;

import org.jspecify.annotations.NullMarked;

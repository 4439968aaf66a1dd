/** Writes a table in any format. */
@NullMarked
package mlx.table.write;

import org.jspecify.annotations.NullMarked;

/** A table, its source of rows, and the names of its columns. */
@NullMarked
package mlx.table;

import org.jspecify.annotations.NullMarked;

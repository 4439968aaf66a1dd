/** Reads delimited text. */
@NullMarked
package mlx.table.csv;

import org.jspecify.annotations.NullMarked;

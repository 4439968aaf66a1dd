/** Reads Excel workbooks. */
@NullMarked
package mlx.table.xlsx;

import org.jspecify.annotations.NullMarked;

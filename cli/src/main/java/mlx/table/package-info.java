/** Reading, detecting and writing tables, and selecting their columns. */
@NullMarked
package mlx.table;

import org.jspecify.annotations.NullMarked;

/** Reads inputs of any format as one table, through the registry of connectors. */
@NullMarked
package mlx.table.connect;

import org.jspecify.annotations.NullMarked;

/** Inputs, the options for reading them, and the interface that each format implements. */
@NullMarked
package mlx.table.read;

import org.jspecify.annotations.NullMarked;

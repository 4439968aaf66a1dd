/** Reads and encodes Parquet, and reads ORC by way of it. */
@NullMarked
package mlx.table.parquet;

import org.jspecify.annotations.NullMarked;

/** A table's steps as a whole: lineage, storage and replay. */
@NullMarked
package mlx.runtime.recipe;

import org.jspecify.annotations.NullMarked;

/** Column types, and the columnar batch that holds rows from reader to scorer. */
@NullMarked
package mlx.runtime.column;

import org.jspecify.annotations.NullMarked;

/** Works out the header and the types of files whose fields are text. */
@NullMarked
package mlx.table.infer;

import org.jspecify.annotations.NullMarked;

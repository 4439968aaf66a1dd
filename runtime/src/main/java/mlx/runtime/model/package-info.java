/** The model and its file. */
@NullMarked
package mlx.runtime.model;

import org.jspecify.annotations.NullMarked;

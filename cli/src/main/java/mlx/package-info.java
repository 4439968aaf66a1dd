/** The entry point that the launcher starts. */
@NullMarked
package mlx;

import org.jspecify.annotations.NullMarked;

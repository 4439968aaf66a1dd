/** Errors, notes, the caller's context, tasks and labels. */
@NullMarked
package mlx.core;

import org.jspecify.annotations.NullMarked;

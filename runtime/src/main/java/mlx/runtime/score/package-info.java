/** A model compiled against an input, and the diagnostics of what it met. */
@NullMarked
package mlx.runtime.score;

import org.jspecify.annotations.NullMarked;

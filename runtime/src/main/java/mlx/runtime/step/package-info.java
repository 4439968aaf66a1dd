/** Fitted preparation steps: what each learned, and how it computes its columns. */
@NullMarked
package mlx.runtime.step;

import org.jspecify.annotations.NullMarked;

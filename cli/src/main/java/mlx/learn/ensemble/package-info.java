/** Blends of trained models. */
@NullMarked
package mlx.learn.ensemble;

import org.jspecify.annotations.NullMarked;

/** A model against data: evaluate, drift, promote. */
@NullMarked
package mlx.assess;

import org.jspecify.annotations.NullMarked;

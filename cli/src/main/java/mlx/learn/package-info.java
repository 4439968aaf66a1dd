/** From a request to a model, and the registry of learners. */
@NullMarked
package mlx.learn;

import org.jspecify.annotations.NullMarked;

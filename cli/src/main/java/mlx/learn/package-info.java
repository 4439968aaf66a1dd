/** Learners, tuning and ensembles. */
@NullMarked
package mlx.learn;

import org.jspecify.annotations.NullMarked;

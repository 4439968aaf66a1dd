/** Naive Bayes. */
@NullMarked
package mlx.learn.bayes;

import org.jspecify.annotations.NullMarked;

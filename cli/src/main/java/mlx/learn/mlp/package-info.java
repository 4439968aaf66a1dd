/** The multilayer perceptron. */
@NullMarked
package mlx.learn.mlp;

import org.jspecify.annotations.NullMarked;

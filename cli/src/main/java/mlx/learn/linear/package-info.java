/** Linear and logistic regression. */
@NullMarked
package mlx.learn.linear;

import org.jspecify.annotations.NullMarked;

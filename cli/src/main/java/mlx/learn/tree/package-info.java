/** Trees, forests and boosting, on XGBoost or MLlib. */
@NullMarked
package mlx.learn.tree;

import org.jspecify.annotations.NullMarked;

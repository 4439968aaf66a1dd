/** Features, targets and their encoding as numbers. */
@NullMarked
package mlx.runtime.feature;

import org.jspecify.annotations.NullMarked;

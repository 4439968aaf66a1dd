/** The model file, feature encoding and scorers. */
@NullMarked
package mlx.model;

import org.jspecify.annotations.NullMarked;

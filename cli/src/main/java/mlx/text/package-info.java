/** Tokens and vocabularies. */
@NullMarked
package mlx.text;

import org.jspecify.annotations.NullMarked;

/** Tokens, vocabularies and the vectors of texts. */
@NullMarked
package mlx.runtime.text;

import org.jspecify.annotations.NullMarked;

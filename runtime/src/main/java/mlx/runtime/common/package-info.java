/** Errors, the wording of messages, labels, seeds and stored JSON. */
@NullMarked
package mlx.runtime.common;

import org.jspecify.annotations.NullMarked;

/** The one parser of values, and the record of how a source was read. */
@NullMarked
package mlx.runtime.parse;

import org.jspecify.annotations.NullMarked;

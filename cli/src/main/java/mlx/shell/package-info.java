/** The interactive session. */
@NullMarked
package mlx.shell;

import org.jspecify.annotations.NullMarked;

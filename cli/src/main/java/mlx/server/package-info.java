/** The resident JVM. */
@NullMarked
package mlx.server;

import org.jspecify.annotations.NullMarked;

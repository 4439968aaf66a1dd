/** The thin client and its wire format. */
@NullMarked
package mlx.client;

import org.jspecify.annotations.NullMarked;

/** One picocli class for each verb: parse, call, print. */
@NullMarked
package mlx.command;

import org.jspecify.annotations.NullMarked;

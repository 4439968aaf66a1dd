/** Groups of options that several verbs share, and the input and output that they name. */
@NullMarked
package mlx.command.option;

import org.jspecify.annotations.NullMarked;

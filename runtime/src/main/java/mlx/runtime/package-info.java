/**
 * Scores raw rows with an mlx model, without Spark. Start with {@link mlx.runtime.Predictor}.
 *
 * <p>This package is the library's whole interface, and stays compatible between releases. The
 * packages below it are public only for mlx itself, and may change in any release.
 */
@NullMarked
package mlx.runtime;

import org.jspecify.annotations.NullMarked;

/** What each kind of learner learned, as plain arrays that can score a batch. */
@NullMarked
package mlx.runtime.scorer;

import org.jspecify.annotations.NullMarked;

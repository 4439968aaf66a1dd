/** What all learners share: their interface, settings and design matrices. */
@NullMarked
package mlx.learn.fit;

import org.jspecify.annotations.NullMarked;

/**
 * Hadoop's file systems behind {@code java.nio}, so that the same code reads and writes them all.
 */
@NullMarked
package mlx.engine.hadoop;

import org.jspecify.annotations.NullMarked;

package mlx.learn.tune;

import mlx.runtime.feature.TargetTransform;
import org.jspecify.annotations.Nullable;

/**
 * What is done around any learner.
 *
 * @param select how many of the most important columns to refit on
 */
public record Refinements(TargetTransform transform, boolean balance, @Nullable Integer select) {}

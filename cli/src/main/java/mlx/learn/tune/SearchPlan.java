package mlx.learn.tune;

import java.time.Duration;
import java.util.List;
import mlx.metric.Metric;
import org.jspecify.annotations.Nullable;

/**
 * How hyperparameters are compared.
 *
 * @param grid each as {@code NAME=V1,V2}
 * @param validate the share of rows to score on, instead of folds
 */
public record SearchPlan(
    List<String> grid,
    @Nullable Integer folds,
    @Nullable Double validate,
    @Nullable Metric metric,
    @Nullable Duration budget) {}

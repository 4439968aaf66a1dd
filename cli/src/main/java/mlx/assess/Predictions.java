package mlx.assess;

import mlx.core.Outcome;
import mlx.metric.ScoreColumns;
import mlx.table.Table;

/**
 * A table that holds true values beside predictions.
 *
 * @param name what reports call the model
 */
record Predictions(String name, Table table, Outcome outcome, ScoreColumns columns) {}

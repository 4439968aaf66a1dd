package mlx.assess;

import mlx.metric.ScoreColumns;
import mlx.runtime.feature.Outcome;
import mlx.table.Table;

/**
 * A table that holds true values beside predictions.
 *
 * @param name what reports call the model
 */
record PredictionTable(String name, Table table, Outcome outcome, ScoreColumns columns) {}

package mlx.model;

import java.util.List;
import mlx.metric.ColumnProfile;

/**
 * What the training rows looked like.
 *
 * @param rows how many rows the shares of numbers were taken from
 * @param columns each prepared column that is a feature, but for dates, which always move on; a
 *     sparse column is profiled by the number of its entries in a row
 * @param score the model's scores on those rows: the estimate, the probability of the positive
 *     class, or with more classes the largest probability
 */
public record Profile(long rows, List<ColumnProfile> columns, ColumnProfile score)
    implements java.io.Serializable {}

package mlx.chart;

import java.io.Serializable;

/** What is kept of the finite numbers in one cell of a chart. Its size has a bound. */
interface Summary<S extends Summary<S>> extends Serializable {
  void add(double value);

  /** Takes in another partition's summary, and returns this one. */
  S merge(S other);
}

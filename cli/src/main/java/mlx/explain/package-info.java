/** A model's effects over a table: their means, one row's, partial dependence, and their charts. */
package mlx.explain;

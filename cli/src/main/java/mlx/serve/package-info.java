/** Scoring rows as they arrive, over HTTP or a line at a time, with no Spark. */
package mlx.serve;

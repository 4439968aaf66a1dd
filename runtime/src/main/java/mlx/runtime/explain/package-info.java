/** Why a row got its score: each column's effect, in the user's own names, levels and words. */
package mlx.runtime.explain;

package mlx.runtime.column;

import java.io.Serializable;

/** A cell of a sparse column: its size, and the positions and values that are not zero. */
public record SparseVector(int size, int[] indices, double[] values) implements Serializable {}

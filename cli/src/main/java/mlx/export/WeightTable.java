package mlx.export;

import java.util.stream.IntStream;
import mlx.onnx.OrderedSum;
import mlx.onnx.Tensor;

/**
 * A weight for each input and output, however it is stored. The biases are those of one more input.
 */
record WeightTable(int inputs, int outputs, WeightTable.WeightAt entry) {
  /** One weight. */
  @FunctionalInterface
  interface WeightAt {
    double at(int input, int output);
  }

  /** The weighted sums of a matrix of inputs, with their biases. */
  Tensor apply(Tensor matrix) {
    return matrix.apply("MatMul", of(IntStream.range(0, inputs))).plus(biases());
  }

  /** The same as the perceptron works them out, to the last bit of a float. */
  Tensor applyInOrder(Tensor matrix) {
    return OrderedSum.of(biases(), matrix, of(IntStream.range(0, inputs)));
  }

  /** The weights of some inputs, with a row for each. */
  Tensor of(IntStream rows) {
    return Tensor.matrix(
        rows.boxed()
            .flatMapToDouble(row -> IntStream.range(0, outputs).mapToDouble(k -> entry.at(row, k)))
            .toArray(),
        outputs);
  }

  Tensor biases() {
    return of(IntStream.of(inputs));
  }
}

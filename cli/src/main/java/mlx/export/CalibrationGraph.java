package mlx.export;

import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import mlx.onnx.Tensor;
import mlx.runtime.common.MlxException;
import mlx.runtime.model.Calibration;

/** Each kind of {@link Calibration} as a piece of a graph, over a matrix of this width. */
record CalibrationGraph(Tensor probabilities, int width) {
  Tensor calibrated(Calibration calibration) {
    if (calibration instanceof Calibration.Isotonic isotonic) {
      return byClass((k, score) -> interpolated(isotonic.curves().get(k), score));
    } else if (calibration instanceof Calibration.Sigmoid sigmoid) {
      return byClass(
          (k, score) ->
              log(score)
                  .minus(log(Tensor.of(1).minus(score)))
                  .times(sigmoid.slopes()[k])
                  .plus(sigmoid.intercepts()[k])
                  .apply("Sigmoid"));
    } else if (calibration instanceof Calibration.Temperature cooling) {
      return log(probabilities).over(cooling.temperature()).apply("Softmax");
    }
    throw MlxException.badData(
        "ONNX cannot express the calibration " + calibration.method(),
        "Calibrate with another --method.");
  }

  private Tensor byClass(BiFunction<Integer, Tensor, Tensor> curve) {
    if (width == 2) {
      return ScorerGraph.ofSecond(curve.apply(0, probabilities.columns(1)));
    }
    List<Tensor> classes =
        IntStream.range(0, width).mapToObj(k -> curve.apply(k, probabilities.columns(k))).toList();
    return ScorerGraph.shares(Tensor.beside(classes), width);
  }

  private static Tensor log(Tensor probability) {
    return probability.clip(Calibration.EPSILON, 1).apply("Log");
  }

  private static Tensor interpolated(Calibration.Knots knots, Tensor score) {
    int last = knots.scores().length - 1;
    Tensor passed = score.rank(knots.scores());
    Tensor before = passed.plus(-1).clip(0, last);
    Tensor after = passed.clip(0, last);
    Tensor scores = Tensor.vector(knots.scores());
    Tensor heights = Tensor.vector(knots.probabilities());
    Tensor share = score.minus(scores.at(before)).over(scores.at(after).minus(scores.at(before)));
    Tensor rise = share.times(heights.at(after).minus(heights.at(before)));
    return heights.at(before).plus(before.is(after).choose(Tensor.of(0), rise));
  }
}

package mlx.learn.linear;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import mlx.learn.data.TrainingSet;
import mlx.learn.fit.Designs;
import mlx.runtime.feature.Design;
import mlx.runtime.feature.Feature;

/**
 * A penalty pulls every level towards the reference, so the predictions would depend on which name
 * sorts first. A penalised fit therefore gives each level a column, and its weights are then stated
 * as differences from the reference. Two levels are symmetric as they are.
 *
 * @param fitted the design to fit
 * @param stated the design to store
 */
record SymmetricDesign(Design fitted, Design stated, List<Feature> features) {
  static SymmetricDesign of(TrainingSet data, boolean penalised) {
    Design stated = Designs.withContrasts(data);
    List<Design.Term> terms = new ArrayList<>(stated.terms());
    terms.replaceAll(
        term -> {
          Design.Factor first = term.factors().get(0);
          boolean widened =
              penalised
                  && data.schema().intercept()
                  && term.factors().size() == 1
                  && first.contrast()
                  && first.codes().size() > 1;
          return widened
              ? new Design.Term(List.of(Designs.factor(data, first.feature(), false)), 0, 1)
              : term;
        });
    return new SymmetricDesign(new Design(terms), stated, data.features());
  }

  /** The weights of the stated design that give the same sums as these of the fitted one. */
  double[] restate(double[] weights) {
    int[] from = fitted.starts(features);
    int[] to = stated.starts(features);
    int terms = from.length - 1;
    DoubleStream.Builder result = DoubleStream.builder();
    for (int start = 0; start < weights.length; start += from[terms] + 1) {
      double intercept = weights[start + from[terms]];
      for (int t = 0; t < terms; t++) {
        int dropped = from[t + 1] - from[t] - (to[t + 1] - to[t]);
        double reference = dropped == 0 ? 0 : weights[start + from[t]];
        for (int c = from[t] + dropped; c < from[t + 1]; c++) {
          result.add(weights[start + c] - reference);
        }
        intercept += reference;
      }
      result.add(intercept);
    }
    return result.build().toArray();
  }
}

package mlx.export;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import mlx.onnx.Tensor;
import mlx.runtime.column.ColumnType;
import mlx.runtime.step.IterativeImputer;
import mlx.runtime.step.IterativeImputer.ValueRange;
import mlx.runtime.step.IterativeImputer.Variable;

/** Chained equations, with their rounds written out. */
record ImputerGraph(IterativeImputer imputer, List<GraphColumn> in) {
  /** The columns that the step fills. */
  List<GraphColumn> filled() {
    List<Variable> variables = imputer.columns();
    List<Tensor> terms = new ArrayList<>();
    Tensor gaps = Tensor.of(0);
    for (int v = 0; v < variables.size(); v++) {
      terms.add(start(variables.get(v), in.get(v)));
      gaps = gaps.plus(in.get(v).missing().asNumber());
    }
    Tensor rounds = gaps.is(1).choose(Tensor.of(1), Tensor.of(imputer.rounds()));
    for (int round = 0; round < Math.max(1, imputer.rounds()); round++) {
      for (int v = 0; v < variables.size(); v++) {
        if (variables.get(v).weights().length > 0) {
          Tensor due = in.get(v).missing().and(rounds.above(round));
          terms.set(v, due.choose(predict(variables.get(v), Tensor.beside(terms)), terms.get(v)));
        }
      }
    }
    return IntStream.range(0, variables.size())
        .filter(v -> variables.get(v).filled())
        .mapToObj(v -> decode(variables.get(v), in.get(v), terms.get(v)))
        .toList();
  }

  private static Tensor start(Variable variable, GraphColumn column) {
    ValueRange range = variable.range();
    Tensor known =
        range != null
            ? column.values().plus(-range.mean()).over(range.deviation())
            : LevelGraph.codes(column, variable.levels(), true)
                .is(
                    Tensor.vector(
                        IntStream.range(0, variable.levels().size()).asDoubleStream().toArray()))
                .asNumber();
    return column.missing().choose(Tensor.vector(variable.start()), known);
  }

  private static Tensor predict(Variable variable, Tensor terms) {
    double[][] weights = variable.weights();
    Tensor scores =
        new WeightTable(weights[0].length - 1, weights.length, (term, out) -> weights[out][term])
            .apply(terms);
    ValueRange range = variable.range();
    return range == null
        ? scores.apply("Softmax")
        : scores.clip(
            (range.least() - range.mean()) / range.deviation(),
            (range.greatest() - range.mean()) / range.deviation());
  }

  private static GraphColumn decode(Variable variable, GraphColumn column, Tensor terms) {
    ValueRange range = variable.range();
    return range == null
        ? column.filled(
            column.type(),
            GraphColumn.constants(variable.levels(), column.type()).at(terms.largest()))
        : column.filled(
            ColumnType.NUMBER,
            terms
                .times(range.deviation())
                .plus(range.mean())
                .clip(range.least(), range.greatest()));
  }
}

package mlx.runtime.step;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.runtime.column.Batch;
import mlx.runtime.column.CellType;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Finding;
import mlx.runtime.column.NumberColumn;
import mlx.runtime.common.Json;
import mlx.runtime.common.Labels;
import mlx.runtime.common.Words;
import mlx.runtime.parse.ValueParser;
import org.jspecify.annotations.Nullable;

/**
 * Fills missing values by chained equations: each is predicted from the row's other columns, in
 * turn, for some rounds. It gives expected values, not random draws, so a row is filled alike alone
 * and in a batch.
 *
 * @param columns in the order that they are visited, which is also that of the weights
 */
public record IterativeImputer(long seed, int rounds, List<Variable> columns)
    implements Step, Rule, Serializable {
  public static final int MOST_TERMS = 500;
  private static final int MOST_ROUNDS = 100;

  /**
   * A column as terms of the equations. A number is one term, standardised. A category is a term
   * for each level: 1 or 0 where it is known, and the level's probability where it is not.
   *
   * @param filled whether the step fills it, or only predicts from it
   * @param range set for a number
   * @param start the terms' values before the first round
   * @param weights for each of its terms, one for every term of the step and then the intercept;
   *     none if its missing values keep their start
   */
  public record Variable(
      String column,
      boolean filled,
      @Nullable ValueRange range,
      List<String> levels,
      double[] start,
      double[][] weights)
      implements Serializable {
    public Variable {
      Json.check(
          (range == null) != levels.isEmpty(), "a column that is neither number nor category");
      Json.check(
          start.length == Math.max(1, levels.size()), "a start that does not fit its column");
      Json.check(
          weights.length == 0 || weights.length == start.length,
          "weights that do not fit their column");
      Json.check(
          Stream.concat(Stream.of(start), Stream.of(weights))
              .flatMapToDouble(Arrays::stream)
              .allMatch(Double::isFinite),
          "a weight that is not a finite number");
    }

    int width() {
      return start.length;
    }

    /** Writes the terms of a cell, or their starting values if it is missing. */
    void encode(@Nullable Object cell, double[] terms, int offset) {
      if (cell == null) {
        System.arraycopy(start, 0, terms, offset, start.length);
      } else if (range != null) {
        terms[offset] = (NumberColumn.toDouble(cell) - range.mean) / range.deviation;
      } else {
        int level = levels.indexOf(Labels.of(cell));
        if (level >= 0) {
          terms[offset + level] = 1;
        }
      }
    }

    /** Replaces its terms with their predictions from the others. */
    public void predict(double[] terms, int offset) {
      double highest = Double.NEGATIVE_INFINITY;
      double[] scores = new double[weights.length];
      for (int i = 0; i < scores.length; i++) {
        for (int j = 0; j < terms.length; j++) {
          scores[i] += weights[i][j] * terms[j];
        }
        highest = Math.max(highest, scores[i]);
      }
      double total = 0;
      for (int i = 0; i < scores.length; i++) {
        scores[i] = range != null ? range.clamp(scores[i]) : StrictMath.exp(scores[i] - highest);
        total += scores[i];
      }
      for (int i = 0; i < scores.length; i++) {
        terms[offset + i] = range != null ? scores[i] : scores[i] / total;
      }
    }

    @Nullable Object decode(double[] terms, int offset, ColumnType kind) {
      if (range != null) {
        double value = range.mean + range.deviation * terms[offset];
        return NumberColumn.cell(Math.max(range.least, Math.min(range.greatest, value)));
      }
      int best = 0;
      for (int i = 1; i < levels.size(); i++) {
        best = terms[offset + i] > terms[offset + best] ? i : best;
      }
      return ValueParser.ISO.parse(levels.get(best), kind);
    }

    public Variable with(double[][] fitted) {
      return new Variable(column, filled, range, levels, start, fitted);
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Variable that
          && column.equals(that.column)
          && filled == that.filled
          && Objects.equals(range, that.range)
          && levels.equals(that.levels)
          && Arrays.equals(start, that.start)
          && Arrays.deepEquals(weights, that.weights);
    }

    @Override
    public int hashCode() {
      return Objects.hash(column, range, Arrays.hashCode(start));
    }
  }

  /** What training saw of a number. Predictions stay between its extremes. */
  public record ValueRange(double mean, double deviation, double least, double greatest)
      implements Serializable {
    double clamp(double standardised) {
      return Math.max(
          (least - mean) / deviation, Math.min((greatest - mean) / deviation, standardised));
    }
  }

  public IterativeImputer {
    int terms = columns.stream().mapToInt(Variable::width).sum();
    Json.check(
        rounds >= 0 && rounds <= MOST_ROUNDS && terms <= MOST_TERMS, "too many rounds or terms");
    Json.check(
        columns.stream()
            .flatMap(column -> Arrays.stream(column.weights))
            .allMatch(row -> row.length == terms + 1),
        "weights that do not fit the columns");
  }

  /** Where each column's terms start, and then where the intercept's 1 lies. */
  public static int[] offsets(List<Variable> columns) {
    int[] offsets = new int[columns.size() + 1];
    for (int i = 0; i < columns.size(); i++) {
      offsets[i + 1] = offsets[i] + columns.get(i).width();
    }
    return offsets;
  }

  public static double[] encode(List<Variable> columns, int[] offsets, Batch rows, int row) {
    double[] terms = new double[offsets[columns.size()] + 1];
    for (int i = 0; i < columns.size(); i++) {
      columns.get(i).encode(rows.column(i).get(row), terms, offsets[i]);
    }
    terms[terms.length - 1] = 1;
    return terms;
  }

  @Override
  public Transform bind(List<CellType> types, Binding binding) {
    ColumnType[] kinds = types.stream().map(CellType::kind).toArray(ColumnType[]::new);
    for (int i = 0; i < kinds.length; i++) {
      TypeChecks.requireScalar(columns.get(i).column, kinds[i]);
      if (columns.get(i).range != null) {
        TypeChecks.require(kinds[i].isNumeric(), columns.get(i).column, kinds[i], "numbers");
      }
    }
    int[] filled = IntStream.range(0, kinds.length).filter(i -> columns.get(i).filled).toArray();
    ColumnType[] results =
        Arrays.stream(filled)
            .mapToObj(i -> columns.get(i).range != null ? ColumnType.NUMBER : kinds[i])
            .toArray(ColumnType[]::new);
    int[] offsets = offsets(columns);
    return new Transform(
        Arrays.stream(results).map(CellType::of).toList(),
        (in, reporter) -> {
          double[][] terms = new double[in.rows()][];
          Column[] out = new Column[filled.length];
          for (int i = 0; i < filled.length; i++) {
            int at = filled[i];
            Column given = in.column(at);
            reporter.reportMissing(given, Finding.MISSING);
            out[i] =
                Column.of(
                    results[i],
                    in.rows(),
                    row -> {
                      if (!given.isMissing(row)) {
                        return columns.get(at).range != null
                            ? (Object) given.number(row)
                            : given.get(row);
                      }
                      terms[row] = terms[row] != null ? terms[row] : settle(in, row, offsets);
                      return columns.get(at).decode(terms[row], offsets[at], kinds[at]);
                    });
          }
          return out;
        });
  }

  private double[] settle(Batch rows, int row, int[] offsets) {
    double[] terms = encode(columns, offsets, rows, row);
    int[] missing =
        IntStream.range(0, columns.size()).filter(i -> rows.column(i).isMissing(row)).toArray();
    for (int round = 0; round < (missing.length == 1 ? 1 : rounds); round++) {
      for (int column : missing) {
        columns.get(column).predict(terms, offsets[column]);
      }
    }
    return terms;
  }

  @Override
  public List<String> reads() {
    return columns.stream().map(Variable::column).toList();
  }

  @Override
  public List<String> writes() {
    return columns.stream().filter(Variable::filled).map(Variable::column).toList();
  }

  @Override
  public Optional<String> diagnostic(List<Rule> rules) {
    return Optional.of(
        "a missing value in " + Rule.outputsOf(rules) + ", filled by chained equations");
  }

  @Override
  public Optional<String> alteration(String column) {
    return Optional.of("filled by chained equations");
  }

  @Override
  public List<IterativeImputer> rules() {
    return List.of(this);
  }

  @Override
  public boolean learned() {
    return true;
  }

  @Override
  public List<String> command() {
    return Arguments.recode()
        .add("--fill", Arguments.cols(writes()) + "=chained")
        .addUnless("", "--using", Arguments.cols(helpers()))
        .seed(seed)
        .words();
  }

  private List<String> helpers() {
    return columns.stream().filter(one -> !one.filled).map(Variable::column).sorted().toList();
  }

  @Override
  public String describe() {
    List<String> helpers = helpers();
    return "Fill missing "
        + Words.list(writes().stream().sorted().toList())
        + " by chained equations"
        + (helpers.isEmpty() ? "" : ", also using " + Words.list(helpers))
        + ", with seed "
        + seed;
  }
}

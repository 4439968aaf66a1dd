package mlx.runtime.explain;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import mlx.runtime.column.Batch;
import mlx.runtime.column.Column;
import org.jspecify.annotations.Nullable;

/** Why each row of a batch has its score: the base, plus the effect of each column. */
public final class Explanations {
  /** The value of what is left of a text's effect, beside that of the words which it has. */
  private static final String ABSENT_WORDS = "(absent words)";

  private static final String WHOLE_TEXT = "(text)";

  /** An effect whose value is not spelt out until it is among the largest. */
  private record Unspelt(String name, double amount, Supplier<@Nullable String> value) {}

  private final List<ExplainedColumn> columns;
  private final List<Batch> batches;
  private final Map<String, Column> unencoded;
  private final int[] classes;
  private final double[] bases;
  private final double[][] effects;
  private final List<double[][]> words;

  Explanations(
      List<ExplainedColumn> columns,
      List<Batch> batches,
      Map<String, Column> unencoded,
      int[] classes,
      double[] bases,
      double[][] effects,
      List<double[][]> words) {
    this.columns = columns;
    this.batches = batches;
    this.unencoded = unencoded;
    this.classes = classes;
    this.bases = bases;
    this.effects = effects;
    this.words = words;
  }

  public int size() {
    return bases.length;
  }

  /** The position of the class that is explained; 0 for a number. */
  public int explainedClass(int row) {
    return classes[row];
  }

  public double base(int row) {
    return bases[row];
  }

  public double effect(int column, int row) {
    return effects[column][row] + 0.0;
  }

  public double score(int row) {
    double score = bases[row];
    for (double[] column : effects) {
      score += column[row];
    }
    return score;
  }

  /** A column's value as the user would write it, or null if it is missing or a text. */
  public @Nullable String value(int column, int row) {
    return columns.get(column).value(batches, unencoded.get(columns.get(column).prepared()), row);
  }

  /** A column's number, with a date as days since 1970; NaN if it is missing or has none. */
  public double number(int column, int row) {
    return columns.get(column).number(batches, row);
  }

  /** The effect of each word that a text has; none for any other column. */
  public Map<String, Double> words(int column, int row) {
    return columns.get(column).isText()
        ? columns
            .get(column)
            .words(batches, unencoded.get(columns.get(column).prepared()), words, row)
        : Map.of();
  }

  /** All a row's effects, the largest first, with each text taken apart into its words. */
  public List<Effect> effects(int row) {
    return largest(candidates(row, true).stream(), Integer.MAX_VALUE);
  }

  /** The largest effects of a row's columns and of the words that it has, if they are not 0. */
  public List<Effect> reasons(int row, int most) {
    return largest(candidates(row, false).stream().filter(one -> one.amount != 0), most);
  }

  private static List<Effect> largest(Stream<Unspelt> candidates, int most) {
    return candidates
        .sorted(Comparator.comparingDouble(one -> -Math.abs(one.amount)))
        .limit(most)
        .map(one -> new Effect(one.name, one.value.get(), one.amount + 0.0))
        .toList();
  }

  private List<Unspelt> candidates(int row, boolean withAbsentWords) {
    List<Unspelt> all = new ArrayList<>();
    for (int c = 0; c < effects.length; c++) {
      int column = c;
      String name = columns.get(c).name();
      double whole = effects[c][row];
      Map<String, Double> own = words(c, row);
      double rest = whole;
      for (Map.Entry<String, Double> word : own.entrySet()) {
        all.add(new Unspelt(word.getKey(), word.getValue(), () -> Effect.PRESENT));
        rest -= word.getValue();
      }
      if (own.isEmpty()) {
        all.add(new Unspelt(name, whole, () -> wholeValue(column, row)));
      } else if (withAbsentWords && Math.abs(rest) > 1e-12 * (1 + Math.abs(whole))) {
        all.add(new Unspelt(name, rest, () -> ABSENT_WORDS));
      }
    }
    return all;
  }

  private @Nullable String wholeValue(int column, int row) {
    return columns.get(column).isText() ? WHOLE_TEXT : value(column, row);
  }
}

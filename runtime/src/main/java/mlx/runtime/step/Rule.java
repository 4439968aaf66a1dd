package mlx.runtime.step;

import java.util.List;
import java.util.Optional;
import mlx.runtime.column.CellType;
import mlx.runtime.common.Words;

/**
 * How a step computes a column, or several that belong together, from one row. It is the unit of
 * replay: equal rules over equal inputs give equal columns, and a rule that no feature needs is not
 * run.
 */
public interface Rule {
  List<String> reads();

  List<String> writes();

  /** Gets ready to run on columns of these types, one for each of {@link #reads}. */
  Transform bind(List<CellType> types, Binding binding);

  /** What to name if the rule fails on a row. */
  default String subject() {
    return "column '" + String.join("', '", reads()) + "'";
  }

  /** Ends the sentence "3 rows had ...", about rows that {@code rules}, all of this kind, flag. */
  default Optional<String> diagnostic(List<Rule> rules) {
    return Optional.empty();
  }

  /** Why the runtime cannot run the rule without Spark, if it cannot. */
  default Optional<String> obstacle() {
    return Optional.empty();
  }

  /** Whether it looks at the characters of a text, so that 01 cannot stand in for 1. */
  default boolean readsSpelling() {
    return false;
  }

  /** The name of each code, if the rule writes the codes of a category. */
  default Optional<List<String>> codes() {
    return Optional.empty();
  }

  /** What the positions stand for, if the rule writes a sparse column. */
  default Optional<Terms> positions() {
    return Optional.empty();
  }

  /** How the column's own values were changed, as in "filled with 0", if that would mislead. */
  default Optional<String> alteration(String column) {
    return Optional.empty();
  }

  /** The columns that these rules read, for a message. */
  static String inputsOf(List<Rule> rules) {
    return Words.list(rules.stream().flatMap(rule -> rule.reads().stream()).distinct().toList());
  }

  /** The columns that these rules write, for a message. */
  static String outputsOf(List<? extends Rule> rules) {
    return Words.list(rules.stream().flatMap(rule -> rule.writes().stream()).toList());
  }
}

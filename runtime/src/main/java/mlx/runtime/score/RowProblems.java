package mlx.runtime.score;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Finding;
import mlx.runtime.column.Reporter;
import mlx.runtime.common.MlxException;
import mlx.runtime.recipe.Subject;

/** What is wrong with each row of one batch. What only the target needs is no row's problem. */
public final class RowProblems {
  private record Problem(Subject subject, Finding finding, Object detail) {
    @Override
    public String toString() {
      return subject.name() + ": " + (detail instanceof MlxException e ? e.problem() : detail);
    }
  }

  private final List<Subject> subjects;
  private final SortedMap<Integer, List<Problem>> rows = new TreeMap<>();

  public RowProblems(List<Subject> subjects) {
    this.subjects = subjects;
  }

  /** The listener for one tag of the model's program. */
  public Reporter reporter(int tag) {
    Subject subject = subjects.get(tag);
    return (row, finding, detail) -> {
      if (finding.isProblem() && !subject.ofTarget()) {
        List<Problem> own = rows.computeIfAbsent(row, key -> new ArrayList<>());
        // A value that was lost on the way is missing from there on, which is no second problem.
        if (finding.isFault()
            || own.stream()
                .allMatch(
                    other -> Collections.disjoint(other.subject.sources(), subject.sources()))) {
          own.add(new Problem(subject, finding, detail));
        }
      }
    };
  }

  /** A sentence for each of the row's problems. */
  public List<String> of(int row) {
    List<Problem> own = rows.get(row);
    return own == null ? List.of() : own.stream().map(Problem::toString).distinct().toList();
  }

  /** The problems as a column, in which a sound row has none. */
  public Column column(int size) {
    return Column.of(
        ColumnType.TEXT, size, row -> rows.containsKey(row) ? String.join("; ", of(row)) : "");
  }

  /** Refuses the first value that could not be used, in rows of the table at {@code place}. */
  public void requireNoFault(String place, long[] rowNumbers) {
    rows.forEach(
        (row, problems) -> {
          for (Problem problem : problems) {
            if (problem.finding.isFault()) {
              throw MlxException.badData(
                  place + ", row " + rowNumbers[row] + ": " + problem,
                  "Correct it, or leave out --strict; --problems lists every such value.");
            }
          }
        });
  }
}

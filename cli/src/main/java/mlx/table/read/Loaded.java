package mlx.table.read;

import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import mlx.core.Notes;
import mlx.runtime.common.Words;
import mlx.runtime.recipe.History;

/**
 * Files that have been read as one source.
 *
 * @param description what was detected, in a few words
 */
public record Loaded(Source source, History history, String description) {
  /** Says which columns only some of the files have. */
  public static void noteAbsent(
      Notes notes, List<String> files, List<? extends Collection<String>> columns) {
    Set<String> all = new LinkedHashSet<>();
    columns.forEach(all::addAll);
    List<Integer> lacking =
        IntStream.range(0, files.size())
            .filter(i -> columns.get(i).size() < all.size())
            .boxed()
            .toList();
    for (int i : lacking.subList(0, Math.min(3, lacking.size()))) {
      List<String> absent = all.stream().filter(name -> !columns.get(i).contains(name)).toList();
      notes.warn(
          files.get(i)
              + ": has no column "
              + Words.list(absent)
              + ", so its rows have missing values there");
    }
    if (lacking.size() > 3) {
      notes.warn("and likewise " + Words.count(lacking.size() - 3, "more file"));
    }
  }
}

package mlx.view;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.core.Grid;
import mlx.runtime.column.NumberColumn;
import mlx.runtime.common.Words;
import mlx.runtime.explain.TreeRules;
import org.jspecify.annotations.Nullable;

/** A tree's rules, as indented text or as a table. */
public final class TreeView {
  private TreeView() {}

  public static String text(TreeRules tree, int number) {
    StringBuilder text = new StringBuilder();
    text.append(
        Words.printable("tree %d of %d, which %s".formatted(number, tree.trees(), tree.meaning())));
    for (TreeRules.Branch branch : tree.branches()) {
      if (branch.depth() == 0 && tree.branches().size() > 1) {
        continue;
      }
      text.append('\n').append("  ".repeat(Math.max(0, branch.depth() - 1)));
      text.append(Words.printable(branch.test() + share(branch) + values(tree, branch)));
    }
    return text.append('\n').toString();
  }

  private static String share(TreeRules.Branch branch) {
    return Double.isNaN(branch.share())
        ? ""
        : String.format(Locale.ROOT, " (%.1f%%)", 100 * branch.share());
  }

  private static String values(TreeRules tree, TreeRules.Branch branch) {
    return branch.values().length == 0
        ? ""
        : IntStream.range(0, branch.values().length)
            .mapToObj(
                k ->
                    tree.outputs().get(k)
                        + " "
                        + Rounding.of(List.of(branch.values()[k])).format(branch.values()[k]))
            .collect(Collectors.joining(", ", ": ", ""));
  }

  public static Grid grid(TreeRules tree) {
    Grid.Builder grid =
        Grid.of(
            Stream.concat(Stream.of("depth", "rule", "share"), tree.outputs().stream()).toList());
    for (TreeRules.Branch branch : tree.branches()) {
      List<@Nullable Object> cells = new ArrayList<>(List.of(branch.depth(), branch.test()));
      cells.add(NumberColumn.cell(branch.share()));
      for (int k = 0; k < tree.outputs().size(); k++) {
        cells.add(k < branch.values().length ? branch.values()[k] : null);
      }
      grid.row(cells.toArray());
    }
    return grid.build();
  }
}

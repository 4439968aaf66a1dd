package mlx.runtime.recipe;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import mlx.runtime.recipe.Lineage.Making;
import mlx.runtime.recipe.Lineage.Node;
import mlx.runtime.step.Rule;

/**
 * Numbers the columns of several recipes, so that two get the same number if equal rules made them
 * from the same source columns, whatever else their recipes did.
 */
final class Identities {
  private sealed interface Key {}

  private record SourceColumn(String name) implements Key {}

  private record AppliedRule(Rule rule, List<Integer> inputs) implements Key {}

  private record Output(int use, int position) implements Key {}

  private final Map<Key, Integer> numbers = new HashMap<>();
  private final Map<Making, Integer> uses = new HashMap<>();

  int of(Node node) {
    return number(
        node.making == null
            ? new SourceColumn(node.name)
            : new Output(of(node.making), node.output));
  }

  private int of(Making making) {
    Integer known = uses.get(making);
    if (known == null) {
      List<Integer> inputs = new ArrayList<>();
      for (Node input : making.inputs) {
        inputs.add(of(input));
      }
      known = number(new AppliedRule(making.rule, inputs));
      uses.put(making, known);
    }
    return known;
  }

  private int number(Key key) {
    return numbers.computeIfAbsent(key, unused -> numbers.size());
  }
}

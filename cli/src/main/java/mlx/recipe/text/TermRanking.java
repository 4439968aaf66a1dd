package mlx.recipe.text;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import mlx.runtime.common.MlxException;
import mlx.runtime.recipe.Recipe;
import mlx.runtime.step.TextFeatures;
import mlx.runtime.text.Tokeniser;

/**
 * The terms of a model of text, from the most important.
 *
 * @param tokens how the model cut its texts
 */
public record TermRanking(List<String> terms, Tokeniser.Rules tokens) {
  /**
   * Picks the terms out of a model's importances.
   *
   * @param recipes those of the model's members
   * @param features the names in its importances, in order: columns, terms and {@code COLUMN[term]}
   */
  public static TermRanking of(String model, List<Recipe> recipes, List<String> features) {
    List<TextFeatures> steps =
        recipes.stream()
            .flatMap(recipe -> recipe.steps().stream())
            .filter(TextFeatures.class::isInstance)
            .map(TextFeatures.class::cast)
            .toList();
    Set<String> known =
        steps.stream().flatMap(step -> step.terms().stream()).collect(Collectors.toSet());
    List<String> terms =
        features.stream()
            .map(
                name ->
                    known.contains(name) || !name.endsWith("]")
                        ? name
                        : name.substring(name.indexOf('[') + 1, name.length() - 1))
            .filter(known::contains)
            .toList();
    if (terms.isEmpty()) {
      throw MlxException.badData(
          model + ": the model ranks no words",
          "Train it on a column from textfeat, without --hash or pca.");
    }
    return new TermRanking(terms, steps.get(0).tokens());
  }
}

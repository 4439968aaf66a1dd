package mlx.runtime.model;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import mlx.runtime.feature.Design;
import mlx.runtime.feature.Feature;
import mlx.runtime.recipe.Recipe;
import mlx.runtime.step.Terms;

/** What reports call a member's features: columns, the names of indexed levels, and words. */
public final class FeatureNames {
  public static final String INTERCEPT = "Intercept";

  private final List<Feature> features;
  private final List<Optional<Terms>> terms;
  private final List<List<String>> indexed;
  private final Set<String> columns;
  private final boolean severalTexts;

  public FeatureNames(Member member) {
    Recipe recipe = member.recipe();
    features = member.features();
    terms =
        features.stream()
            .map(
                feature ->
                    feature.kind() == Feature.Kind.SPARSE
                        ? recipe.terms(feature.column())
                        : Optional.<Terms>empty())
            .toList();
    indexed =
        features.stream()
            .map(
                feature ->
                    feature.kind() == Feature.Kind.CATEGORY
                        ? recipe.levels(feature.column()).orElse(List.of())
                        : List.<String>of())
            .toList();
    columns = features.stream().map(Feature::column).collect(Collectors.toCollection(HashSet::new));
    columns.add(INTERCEPT);
    severalTexts =
        features.stream().filter(feature -> feature.kind() == Feature.Kind.SPARSE).count() > 1;
  }

  /** The feature's column, or the word at an entry of a sparse one: alone, if that is clear. */
  String input(int feature, int entry) {
    String column = features.get(feature).column();
    if (features.get(feature).kind() != Feature.Kind.SPARSE) {
      return column;
    }
    Optional<String> word =
        terms.get(feature).filter(known -> entry < known.size()).map(known -> known.name(entry));
    return word.filter(name -> !severalTexts && !columns.contains(name))
        .orElseGet(() -> column + "[" + word.orElse(Integer.toString(entry)) + "]");
  }

  /** A category's level by its code, where -1 is a missing value. */
  String level(int feature, int code) {
    List<String> levels = features.get(feature).levels();
    if (code < 0 || code >= levels.size()) {
      return code < 0 ? "(missing)" : "(other)";
    }
    return Feature.levelName(levels.get(code), indexed.get(feature));
  }

  /** The names of a term's columns, spelt as statsmodels does: {@code Sex[T.male]:Age}. */
  public List<String> of(Design.Term term) {
    List<String> names = List.of("");
    for (Design.Factor factor : term.factors()) {
      List<String> longer = new ArrayList<>();
      for (String start : names) {
        for (int column = 0; column < factor.width(features); column++) {
          longer.add((start.isEmpty() ? "" : start + ":") + of(factor, column));
        }
      }
      names = longer;
    }
    return names;
  }

  private String of(Design.Factor factor, int column) {
    String name = features.get(factor.feature()).name();
    return switch (factor.use()) {
      case VALUE -> name;
      case MISSING -> name + "[missing]";
      case ENTRIES -> input(factor.feature(), column);
      case LEVELS ->
          name
              + (factor.contrast() ? "[T." : "[")
              + level(factor.feature(), factor.codes().get(column))
              + "]";
    };
  }
}

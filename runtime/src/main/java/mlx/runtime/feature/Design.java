package mlx.runtime.feature;

import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import mlx.runtime.common.Json;

/**
 * How features become the columns of a numeric matrix, for linear models and the perceptron. The
 * columns are those of each term in turn.
 */
public record Design(List<Term> terms) implements Serializable {
  /** What a factor takes from its feature. */
  public enum Use {
    /** The number, or the factor's fill where it is missing. */
    VALUE,
    /** 1 where the number is missing. */
    MISSING,
    /** A 0/1 column for each of the factor's codes. */
    LEVELS,
    /** Each entry of a sparse feature. */
    ENTRIES;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /**
   * One feature's part in a term.
   *
   * @param codes the category codes that get a column, where -1 is a missing value
   * @param contrast whether a reference level was left out of them
   * @param shares of the training rows, for a missing value and then for each code. A value that
   *     had none counts as all the levels in these shares. Format 1 has none, and gives it no
   *     column.
   */
  public record Factor(
      int feature, Use use, double fill, List<Integer> codes, boolean contrast, List<Double> shares)
      implements Serializable {
    public static Factor of(int feature, Use use, double fill) {
      return new Factor(feature, use, fill, List.of(), false, List.of());
    }

    public int width(List<Feature> features) {
      return use == Use.LEVELS ? codes.size() : features.get(feature).size();
    }
  }

  /**
   * The product of some factors, less the centre and divided by the scale. It has a column for each
   * combination of their levels, with the last factor changing fastest.
   */
  public record Term(List<Factor> factors, double centre, double scale) implements Serializable {
    public int width(List<Feature> features) {
      return factors.stream()
          .mapToInt(factor -> factor.width(features))
          .reduce(1, Math::multiplyExact);
    }
  }

  /** Where each term's columns start, and then where they end. */
  public int[] starts(List<Feature> features) {
    int[] starts = new int[terms.size() + 1];
    for (int t = 0; t < terms.size(); t++) {
      starts[t + 1] = Math.addExact(starts[t], terms.get(t).width(features));
    }
    return starts;
  }

  /** The number of columns. */
  public int width(List<Feature> features) {
    return starts(features)[terms.size()];
  }

  /** Refuses a design that does not fit the features. */
  public void check(List<Feature> features) {
    for (Term term : terms) {
      Json.check(!term.factors().isEmpty() && term.scale() > 0, "wrong term");
      for (Factor factor : term.factors()) {
        Feature feature = features.get(factor.feature());
        boolean fits =
            switch (factor.use()) {
              case VALUE, MISSING -> feature.kind() == Feature.Kind.NUMBER;
              case ENTRIES -> feature.kind() == Feature.Kind.SPARSE && term.factors().size() == 1;
              case LEVELS ->
                  feature.kind() == Feature.Kind.CATEGORY
                      && (factor.shares().isEmpty()
                          || factor.shares().size() == feature.levels().size() + 2)
                      && factor.codes().stream()
                          .allMatch(code -> code >= -1 && code <= feature.levels().size());
            };
        Json.check(fits, "wrong factor");
      }
    }
  }
}

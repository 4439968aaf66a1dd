package mlx.learn.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import mlx.learn.data.TrainingMoments;
import mlx.learn.data.TrainingSet;
import mlx.runtime.common.MlxException;
import mlx.runtime.feature.Design;
import mlx.runtime.feature.Design.Factor;
import mlx.runtime.feature.Design.Term;
import mlx.runtime.feature.Design.Use;
import mlx.runtime.feature.Feature;
import mlx.stats.Moments;

/**
 * Works out a design from training rows. Numbers are standardised, but for 0/1 flags and words. A
 * missing number becomes the mean, with a flag of its own; a missing category is one more level.
 */
public final class Designs {
  private static final long MAX_TERM_COLUMNS = 1 << 24;

  private Designs() {}

  /** The formula's terms, coded as R codes them, with the first level as the reference. */
  public static Design withContrasts(TrainingSet data) {
    Set<Set<Integer>> present = new HashSet<>();
    data.schema().terms().forEach(term -> present.add(Set.copyOf(term)));
    if (data.schema().intercept()) {
      present.add(Set.of());
    }
    List<Term> terms = new ArrayList<>();
    for (List<Integer> term : data.schema().terms()) {
      List<Factor> factors = new ArrayList<>();
      for (int feature : term) {
        // A level can be left out only if the rest of the term is there to stand for it.
        Set<Integer> margin = new HashSet<>(term);
        margin.remove(feature);
        factors.add(factor(data, feature, present.contains(margin)));
      }
      if (term.size() == 1 && factors.get(0).use() == Use.LEVELS) {
        present.add(Set.of());
      }
      add(terms, data, factors, data.schema().intercept());
    }
    return new Design(terms);
  }

  /** Each feature once, with a column for every level, in an order that no name affects. */
  public static Design oneHot(TrainingSet data) {
    List<Term> terms = new ArrayList<>();
    for (int feature : data.featuresByContent()) {
      Factor factor = factor(data, feature, false);
      if (factor.use() == Use.LEVELS) {
        List<Integer> codes =
            IntStream.concat(Arrays.stream(data.moments().levelsAsMet(feature)), IntStream.of(-1))
                .boxed()
                .filter(Set.copyOf(factor.codes())::contains)
                .toList();
        factor = new Factor(feature, Use.LEVELS, 0, codes, false, factor.shares());
      }
      add(terms, data, List.of(factor), true);
    }
    return new Design(terms);
  }

  /** The feature's factor; with {@code contrast}, a category's first level gets no column. */
  public static Factor factor(TrainingSet data, int feature, boolean contrast) {
    TrainingMoments moments = data.moments();
    return switch (data.features().get(feature).kind()) {
      case NUMBER -> Factor.of(feature, Use.VALUE, moments.number(feature).centre());
      case SPARSE -> Factor.of(feature, Use.ENTRIES, 0);
      case CATEGORY -> {
        IntStream codes = IntStream.rangeClosed(0, data.features().get(feature).levels().size());
        List<Integer> used =
            IntStream.concat(codes, IntStream.of(-1))
                .filter(code -> moments.rowsAtLevel(feature, code) > 0)
                .skip(contrast ? 1 : 0)
                .boxed()
                .toList();
        List<Double> shares =
            IntStream.rangeClosed(-1, data.features().get(feature).levels().size())
                .mapToObj(code -> moments.shareAtLevel(feature, code))
                .toList();
        yield new Factor(feature, Use.LEVELS, 0, used, contrast, shares);
      }
    };
  }

  private static void add(
      List<Term> terms, TrainingSet data, List<Factor> factors, boolean mayCentre) {
    double centre = 0;
    double scale = 1;
    double columns = 1;
    for (Factor factor : factors) {
      Moments values = data.moments().number(factor.feature());
      columns *= factor.width(data.features());
      if (factor.use() == Use.VALUE && !values.isFlag()) {
        scale *= values.scale();
        centre = factors.size() == 1 && mayCentre ? values.centre() : 0;
      }
    }
    if (factors.size() > 1
        && (columns > MAX_TERM_COLUMNS || factors.stream().anyMatch(f -> f.use() == Use.ENTRIES))) {
      List<String> names =
          factors.stream().map(f -> data.features().get(f.feature())).map(Feature::name).toList();
      throw MlxException.usage(
          "the interaction " + String.join(":", names) + " has too many columns",
          "Leave text features out of interactions, and reduce levels with mlx index --top.");
    }
    terms.add(new Term(factors, centre, scale));
    Factor first = factors.get(0);
    if (factors.size() == 1
        && first.use() == Use.VALUE
        && data.moments().hasMissing(first.feature())) {
      terms.add(new Term(List.of(Factor.of(first.feature(), Use.MISSING, 0)), 0, 1));
    }
  }
}

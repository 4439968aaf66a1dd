package mlx.runtime.scorer;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.Arrays;
import java.util.List;
import mlx.runtime.column.Batch;
import mlx.runtime.column.SparseMatrix;
import mlx.runtime.feature.Feature;
import org.jspecify.annotations.Nullable;

/**
 * Naive Bayes. A missing value or an unseen level is no evidence for any class.
 *
 * @param priors the log of each class's share
 * @param tables for each feature, with the class changing fastest: a number's means, then its
 *     variances; or the log probabilities of each level, of the unlisted levels, or of each word
 * @param flags for each feature, whether it is a 0/1 number, whose table is that of two levels
 * @param imputed if present, for each normal feature the number that replaces a missing value
 */
public record BayesScorer(
    double[] priors,
    List<double[]> tables,
    List<Boolean> flags,
    @JsonInclude(JsonInclude.Include.NON_NULL) double @Nullable [] imputed)
    implements Scorer {
  /** It fits the features and the class together, by their likelihood. */
  public static final String OBJECTIVE = "likelihood";

  @Override
  public String objective() {
    return OBJECTIVE;
  }

  @Override
  public Compiled compile(List<Feature> features, int width) {
    Scorer.require(priors.length == width && width >= 2, "priors");
    Scorer.require(tables.size() == features.size() && flags.size() == features.size(), "tables");
    for (int f = 0; f < features.size(); f++) {
      Scorer.require(tables.get(f).length == (long) entries(features.get(f)) * width, "table");
      Scorer.require(Arrays.stream(tables.get(f)).noneMatch(Double::isNaN), "table");
      boolean normal = features.get(f).kind() == Feature.Kind.NUMBER && !flags.get(f);
      Scorer.require(
          !normal || Arrays.stream(tables.get(f)).skip(width).allMatch(v -> v > 0), "variances");
    }
    Scorer.requireFinite(priors, "priors");
    if (imputed != null) {
      Scorer.require(imputed.length == features.size(), "imputed values");
      Scorer.requireFinite(imputed, "imputed values");
    }
    return batch -> {
      double[] sums = new double[batch.rows() * width];
      for (int i = 0; i < sums.length; i++) {
        sums[i] = priors[i % width];
      }
      for (int f = 0; f < features.size(); f++) {
        addEvidence(features, f, batch, sums);
      }
      return Link.SOFTMAX.apply(sums, width);
    };
  }

  /** Adds one feature's log likelihood to each row's sum for each class. */
  public void addEvidence(List<Feature> features, int f, Batch batch, double[] sums) {
    if (features.get(f).kind() == Feature.Kind.SPARSE) {
      addWords(batch.entries(f), tables.get(f), sums);
    } else if (features.get(f).kind() == Feature.Kind.CATEGORY || flags.get(f)) {
      addLevels(batch.numbers(f), tables.get(f), sums);
    } else {
      addNormal(batch.numbers(f), imputed == null ? Double.NaN : imputed[f], tables.get(f), sums);
    }
  }

  /** How many numbers the feature's table has for each class. */
  public static int entries(Feature feature) {
    return switch (feature.kind()) {
      case NUMBER -> 2;
      case CATEGORY -> feature.levels().size() + 1;
      case SPARSE -> feature.size();
    };
  }

  private void addWords(SparseMatrix counts, double[] table, double[] sums) {
    int width = priors.length;
    for (int r = 0; r < counts.rows(); r++) {
      for (int e = counts.starts()[r]; e < counts.starts()[r + 1]; e++) {
        for (int k = 0; k < width; k++) {
          sums[r * width + k] += counts.values()[e] * table[counts.indices()[e] * width + k];
        }
      }
    }
  }

  private void addLevels(double[] codes, double[] table, double[] sums) {
    int width = priors.length;
    for (int r = 0; r < codes.length; r++) {
      int code = (int) codes[r];
      if (code == codes[r] && code >= 0 && code < table.length / width) {
        for (int k = 0; k < width; k++) {
          sums[r * width + k] += table[code * width + k];
        }
      }
    }
  }

  private void addNormal(double[] values, double fill, double[] table, double[] sums) {
    int width = priors.length;
    for (int k = 0; k < width; k++) {
      double variance = table[width + k];
      double constant = Math.log(variance);
      for (int r = 0; r < values.length; r++) {
        double value = Double.isNaN(values[r]) ? fill : values[r];
        if (!Double.isNaN(value)) {
          double distance = value - table[k];
          sums[r * width + k] -= 0.5 * (Math.min(1e300, distance * distance / variance) + constant);
        }
      }
    }
  }
}

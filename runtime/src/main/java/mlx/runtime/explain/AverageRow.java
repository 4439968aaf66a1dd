package mlx.runtime.explain;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import mlx.runtime.feature.Design;
import mlx.runtime.feature.Feature;
import mlx.runtime.model.ColumnProfile;
import mlx.runtime.model.Profile;

/** The row that a design's columns had on average in training, with every text empty. */
final class AverageRow {
  private AverageRow() {}

  /** The mean of each of a factor's columns, before its term is centred and scaled. */
  static double[] of(Design.Factor factor, List<Feature> features, Profile profile) {
    Feature feature = features.get(factor.feature());
    Optional<ColumnProfile> known =
        profile.columns().stream().filter(one -> one.column().equals(feature.column())).findFirst();
    return switch (factor.use()) {
      case VALUE -> new double[] {factor.fill()};
      case MISSING -> new double[] {known.map(ColumnProfile::missing).orElse(0.0)};
      case ENTRIES -> new double[0];
      case LEVELS -> {
        List<Double> shares = factor.shares().isEmpty() ? shares(feature, known) : factor.shares();
        yield factor.codes().stream().mapToDouble(code -> shares.get(code + 1)).toArray();
      }
    };
  }

  /** Format 1 has shares only in its profile, and none for a date's months and weekdays. */
  private static List<Double> shares(Feature feature, Optional<ColumnProfile> known) {
    int levels = feature.levels().size();
    Optional<ColumnProfile> own = known.filter(one -> one.shares().size() == levels + 1);
    double missing = own.map(ColumnProfile::missing).orElse(0.0);
    List<Double> shares = new ArrayList<>(List.of(missing));
    for (int code = 0; code <= levels; code++) {
      double even = code < levels ? 1.0 / levels : 0;
      shares.add(own.isPresent() ? (1 - missing) * own.get().shares().get(code) : even);
    }
    return shares;
  }
}

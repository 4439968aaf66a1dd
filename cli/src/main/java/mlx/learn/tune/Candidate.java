package mlx.learn.tune;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import mlx.core.Notes;
import mlx.learn.data.TrainingSet;
import mlx.learn.fit.FitContext;
import mlx.learn.fit.Hyperparameters;
import mlx.learn.fit.Learner;
import mlx.learn.fit.Loss;
import mlx.runtime.column.Batch;
import mlx.runtime.column.Field;
import mlx.runtime.feature.Feature;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.TargetTransform;
import mlx.runtime.model.Importance;
import mlx.runtime.scorer.Scorer;

/** One whole fit: a learner with the refinements around it. Validation repeats all of it. */
public record Candidate(Learner learner, Hyperparameters settings, Refinements refinements)
    implements Trainer {
  /**
   * A fit, on some of the training set's features.
   *
   * @param kept their positions there
   */
  public record Fitted(Candidate candidate, int[] kept, List<Feature> features, Learner.Fit fit) {
    /** Scores batches that have all the training set's features. */
    public Function<Batch, double[]> scoring(int width) {
      Scorer.Compiled predictor = fit.scorer().compile(features, width);
      return batch -> candidate.refinements.transform().undo(predictor.score(batch.only(kept)));
    }
  }

  Candidate with(Hyperparameters other) {
    return new Candidate(learner, other, refinements);
  }

  @Override
  public boolean validates() {
    return false;
  }

  @Override
  public void check(Outcome outcome) {
    learner.check(settings, outcome);
  }

  @Override
  public void check(TrainingSet data, Notes notes) {
    Loss.of(settings).requireDomain(data);
    learner.check(data, notes);
  }

  @Override
  public boolean holdsBack() {
    return learner.holdsBack(settings);
  }

  @Override
  public Trained train(TrainingSet data, FitContext run) {
    if (!learner.usesInteractions()
        && data.schema().terms().stream().anyMatch(term -> term.size() > 1)) {
      run.notes().note(learner.name() + " takes the formula's columns, but not its interactions");
    }
    Fitted fitted = fit(data, run);
    return new Trained(List.of(new WeightedFit(fitted, 1)), fitted.fit().settings().toJson(), null);
  }

  Fitted fit(TrainingSet given, FitContext run) {
    TrainingSet data = refined(given);
    int[] kept = IntStream.range(0, data.features().size()).toArray();
    Integer select = refinements.select();
    if (select != null && select < Feature.fields(data.features()).size()) {
      kept =
          mostImportant(
              data,
              learner.fit(data, settings, run.asTrial(run.threads())).importance().get(),
              select);
      data = data.only(kept);
      run.notes()
          .note(
              "refitting on "
                  + String.join(
                      ", ", Feature.fields(data.features()).stream().map(Field::name).toList()));
    }
    return new Fitted(this, kept, data.features(), learner.fit(data, settings, run));
  }

  private TrainingSet refined(TrainingSet data) {
    TargetTransform transform = refinements.transform();
    if (transform != TargetTransform.NONE) {
      return data.map(
          block ->
              block.with(
                  Arrays.stream(block.labels()).map(transform::apply).toArray(), block.weights()));
    }
    return refinements.weighted(data);
  }

  /** The positions of the features of the most important columns, and of any offset. */
  private static int[] mostImportant(TrainingSet data, double[] importance, int columns) {
    List<Feature> features = data.features();
    int learned = Objects.requireNonNullElse(data.schema().offset(), features.size());
    int[] slots = Feature.slots(features);
    Map<String, Double> totals = new LinkedHashMap<>();
    for (int f = 0; f < learned; f++) {
      totals.merge(
          features.get(f).column(),
          Arrays.stream(importance, slots[f], slots[f + 1]).sum(),
          Double::sum);
    }
    List<String> best =
        Importance.ranked(totals).stream().limit(columns).map(Importance::feature).toList();
    return IntStream.range(0, features.size())
        .filter(f -> f >= learned || best.contains(features.get(f).column()))
        .toArray();
  }
}

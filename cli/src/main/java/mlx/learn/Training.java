package mlx.learn;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import mlx.engine.Engine;
import mlx.learn.data.LearningProblem;
import mlx.learn.data.TrainingSet;
import mlx.learn.fit.Cards;
import mlx.learn.fit.FitContext;
import mlx.learn.fit.Predictions;
import mlx.learn.linear.LinearLearner;
import mlx.learn.tune.AutoSearch;
import mlx.learn.tune.Candidate;
import mlx.learn.tune.GridSearch;
import mlx.learn.tune.SearchResult;
import mlx.learn.tune.Validation;
import mlx.runtime.common.Json;
import mlx.runtime.common.Words;
import mlx.runtime.feature.Feature;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;
import mlx.runtime.model.Card;
import mlx.runtime.model.Member;
import mlx.runtime.model.Model;
import mlx.runtime.model.ModelFile;
import mlx.table.Table;

/** From a table to a model: understand, encode, choose the settings, fit, and describe. */
public final class Training {
  private static final Duration DEFAULT_BUDGET = Duration.ofSeconds(60);

  private final TrainingRequest request;
  private final LearningProblem problem;
  private final TrainingSet data;
  private final FitContext run;

  private Training(
      TrainingRequest request, LearningProblem problem, TrainingSet data, FitContext run) {
    this.request = request;
    this.problem = problem;
    this.data = data;
    this.run = run;
  }

  /** Trains the model that a checked request asks for. */
  public static Model train(Engine engine, Table table, TrainingRequest request) {
    long start = System.nanoTime();
    LearningProblem problem =
        LearningProblem.of(
            table,
            request.roles(),
            request.aim(),
            request.refinements().transform(),
            engine.notes(),
            outcome -> RequestCheck.check(request, outcome));
    try (TrainingSet data = problem.encode(engine)) {
      return new Training(request, problem, data, FitContext.of(engine, request.seed()))
          .train(start);
    }
  }

  private Model train(long start) {
    TrainingProfiler profiler = new TrainingProfiler(data);
    for (String column : profiler.leaks()) {
      run.notes()
          .warn(
              "'"
                  + column
                  + "' alone predicts '"
                  + data.outcome().target()
                  + "' almost perfectly; if it is a leak, use --exclude");
    }
    SearchResult selected = select(start);
    List<Member> members = new ArrayList<>();
    List<Predictions> predictions = new ArrayList<>();
    JsonNode settings = Json.object().put("budget", budget().toSeconds());
    for (SearchResult.Share share : selected.shares()) {
      Candidate.Fitted fitted = share.candidate().fit(data, run);
      members.add(member(fitted, share.weight(), profiler));
      predictions.add(
          Predictions.of(
              data.outcome(), profiler.blocks(), fitted.scoring(data.outcome().width())));
      settings =
          request.learner().equals(Learners.AUTO) ? settings : fitted.fit().settings().toJson();
    }
    Set<String> columns =
        members.stream()
            .flatMap(member -> member.features().stream())
            .map(Feature::column)
            .collect(Collectors.toSet());
    Card card =
        Cards.now(
            run.engine().context(),
            request.learner(),
            settings,
            request.seed(),
            data.rows(),
            profiler.fingerprint(),
            selected.scores());
    run.notes()
        .note(
            request.learner()
                + " on "
                + Words.count(data.rows(), "row")
                + " and "
                + Words.count(columns.size(), "feature")
                + ": "
                + describe(data.outcome()));
    Predictions blended =
        Predictions.blend(predictions, members.stream().mapToDouble(Member::weight).toArray());
    return new Model(
        request.learner(),
        data.outcome(),
        problem.labelType(),
        card,
        members,
        profiler.profile(columns, blended));
  }

  private Duration budget() {
    return Objects.requireNonNullElse(request.search().budget(), DEFAULT_BUDGET);
  }

  private SearchResult select(long start) {
    if (request.learner().equals(Learners.AUTO)) {
      return new AutoSearch(data, request, run).search(start, budget());
    }
    Candidate fitting =
        new Candidate(Learners.named(request.learner()), request.settings(), request.refinements());
    if (!(fitting.learner() instanceof LinearLearner)
        && data.schema().terms().stream().anyMatch(term -> term.size() > 1)) {
      run.notes()
          .note(request.learner() + " takes the formula's columns, but not its interactions");
    }
    if (!RequestCheck.validates(request)) {
      return SearchResult.only(fitting, null);
    }
    Validation validation =
        Validation.of(data, request.search(), Validation.DEFAULT_FOLDS, request.seed());
    return new GridSearch(fitting, validation, run)
        .search(GridSearch.grid(request.settings(), request.search().grid()), data.rows());
  }

  private Member member(Candidate.Fitted fitted, double weight, TrainingProfiler profiler) {
    List<String> needed =
        Stream.concat(
                fitted.features().stream().map(Feature::column), Stream.of(data.outcome().target()))
            .distinct()
            .toList();
    return new Member(
        fitted.candidate().learner().name(),
        weight,
        ModelFile.FORMAT,
        fitted.fit().scorer().objective(),
        run.engine().context().arguments(),
        problem.recipe().neededFor(needed).history(),
        problem.source().target(),
        request.refinements().transform(),
        fitted.features(),
        fitted.fit().scorer(),
        Arrays.stream(fitted.fit().importance().get())
            .map(amount -> Double.isFinite(amount) ? amount : 0)
            .toArray(),
        profiler.sketch(fitted.kept()));
  }

  private static String describe(Outcome outcome) {
    if (outcome.task() == Task.REGRESS) {
      return "regression of '" + outcome.target() + "'";
    }
    return outcome.twoClasses()
        ? "the positive class of '" + outcome.target() + "' is " + outcome.speltPositive()
        : "'" + outcome.target() + "' has the classes " + Words.list(outcome.classes());
  }
}

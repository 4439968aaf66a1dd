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
import mlx.core.Outcome;
import mlx.core.Task;
import mlx.core.Words;
import mlx.engine.Engine;
import mlx.model.Card;
import mlx.model.Feature;
import mlx.model.Member;
import mlx.model.Model;
import mlx.table.Json;
import mlx.table.Table;

/** From a table to a model: understand, encode, choose the settings, fit, and describe. */
public final class Training {
  private static final Duration DEFAULT_BUDGET = Duration.ofSeconds(60);

  private final Request request;
  private final Problem problem;
  private final TrainingSet data;
  private final Run run;

  private Training(Request request, Problem problem, TrainingSet data, Run run) {
    this.request = request;
    this.problem = problem;
    this.data = data;
    this.run = run;
  }

  /** Trains the model that a checked request asks for. */
  public static Model train(Engine engine, Table table, Request request) {
    long start = System.nanoTime();
    Problem problem =
        Problem.of(table, request, engine.notes(), outcome -> RequestCheck.check(request, outcome));
    try (TrainingSet data = problem.encode(engine)) {
      return new Training(request, problem, data, Run.of(engine, request.seed())).train(start);
    }
  }

  private Model train(long start) {
    Portrait portrait = new Portrait(data);
    for (String column : portrait.giveaways()) {
      run.notes()
          .warn(
              "'"
                  + column
                  + "' alone predicts '"
                  + data.outcome().target()
                  + "' almost perfectly; if it is a leak, use --exclude");
    }
    Selected selected = select(start);
    List<Member> members = new ArrayList<>();
    List<Predictions> predictions = new ArrayList<>();
    JsonNode settings = Json.object().put("budget", budget().toSeconds());
    for (Selected.Share share : selected.shares()) {
      Fitting.Fitted fitted = share.fitting().fit(data, run);
      members.add(member(fitted, share.weight(), portrait));
      predictions.add(
          Predictions.of(
              data.outcome(), portrait.blocks(), fitted.scoring(data.outcome().width())));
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
            portrait.fingerprint(),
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
        portrait.profile(columns, blended));
  }

  private Duration budget() {
    return Objects.requireNonNullElse(request.search().budget(), DEFAULT_BUDGET);
  }

  private Selected select(long start) {
    if (request.learner().equals(Learners.AUTO)) {
      return new AutoSearch(data, request, run).search(start, budget());
    }
    Fitting fitting =
        new Fitting(Learners.named(request.learner()), request.settings(), request.refinements());
    if (!(fitting.learner() instanceof LinearLearner)
        && data.schema().terms().stream().anyMatch(term -> term.size() > 1)) {
      run.notes()
          .note(request.learner() + " takes the formula's columns, but not its interactions");
    }
    if (!RequestCheck.validates(request)) {
      return Selected.only(fitting, null);
    }
    Validation validation =
        Validation.of(data, request.search(), Validation.DEFAULT_FOLDS, request.seed());
    return new Tuning(fitting, validation, run)
        .search(Tuning.grid(request.settings(), request.search().grid()), data.rows());
  }

  private Member member(Fitting.Fitted fitted, double weight, Portrait portrait) {
    List<String> needed =
        Stream.concat(
                fitted.features().stream().map(Feature::column), Stream.of(data.outcome().target()))
            .distinct()
            .toList();
    return new Member(
        fitted.fitting().learner().name(),
        weight,
        run.engine().context().arguments(),
        problem.recipe().neededFor(needed).history(),
        problem.source().target(),
        request.refinements().transform(),
        fitted.features(),
        fitted.fit().scorer(),
        Arrays.stream(fitted.fit().importance().get())
            .map(amount -> Double.isFinite(amount) ? amount : 0)
            .toArray(),
        portrait.sketch(fitted.kept()));
  }

  private static String describe(Outcome outcome) {
    if (outcome.task() == Task.REGRESS) {
      return "regression of '" + outcome.target() + "'";
    }
    return outcome.twoClasses()
        ? "the positive class of '" + outcome.target() + "' is " + outcome.positive()
        : "'" + outcome.target() + "' has the classes " + Words.list(outcome.classes());
  }
}

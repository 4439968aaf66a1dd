package mlx.learn.tune;

import java.util.List;
import mlx.runtime.model.Card;
import org.jspecify.annotations.Nullable;

/** What is to be fitted on all the rows, and the scores that decided it. */
public record SearchResult(List<Share> shares, Card.@Nullable Leaderboard scores) {
  /** A candidate with its weight in the model. */
  public record Share(Candidate candidate, double weight) {}

  public static SearchResult only(Candidate candidate, Card.@Nullable Leaderboard scores) {
    return new SearchResult(List.of(new Share(candidate, 1)), scores);
  }
}

package mlx.learn;

import java.util.List;
import mlx.model.Card;
import org.jspecify.annotations.Nullable;

/** What is to be fitted on all the rows, and the scores that decided it. */
record Selected(List<Share> shares, Card.@Nullable Leaderboard scores) {
  /** A fitting with its weight in the model. */
  record Share(Fitting fitting, double weight) {}

  static Selected only(Fitting fitting, Card.@Nullable Leaderboard scores) {
    return new Selected(List.of(new Share(fitting, 1)), scores);
  }
}

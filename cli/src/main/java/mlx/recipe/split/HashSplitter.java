package mlx.recipe.split;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import mlx.recipe.RecipeBuilder;
import mlx.recipe.Values;
import mlx.runtime.column.ColumnType;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Seeds;
import mlx.runtime.common.Words;
import mlx.runtime.recipe.Slot;
import mlx.runtime.step.Split;
import mlx.runtime.text.TermTable;
import mlx.stats.Levels;
import mlx.stats.OrderStatistics;
import mlx.stats.TopKCounter;
import org.apache.spark.sql.catalyst.expressions.XXH64;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/**
 * Deals rows into shares. Each row gets a ticket, from its number, its key or its time, and the
 * smallest tickets go to the first share. Only the tickets at the cuts have to be found, so nothing
 * is sorted or shuffled, and partitioning cannot matter.
 */
public final class HashSplitter {
  private static final int MOST_STRATA = 10_000;

  /** The rows with a ticket below {@code ticket}, or all if {@code endless}. */
  private record Cut(long ticket, boolean endless) implements Serializable {}

  private final RecipeBuilder draft;
  private final Split.By by;
  private final @Nullable String column;
  private final long seed;

  public HashSplitter(RecipeBuilder draft, Split.By by, @Nullable String column, long seed) {
    this.draft = draft;
    this.by = by;
    this.column = column;
    this.seed = draft.freshSeed(seed);
  }

  /**
   * The number of each row's share from 1, or 0 for the rest; missing for rows that took no part.
   *
   * @param entrants gives the column that is true for the rows that take part
   * @param ofAll whether shares are of all the rows, and not of those that take part
   */
  public Slot deal(Supplier<Slot> entrants, List<Double> shares, boolean ofAll) {
    return attempt(entrants.get(), shares, ofAll)
        .orElseGet(
            () -> {
              draft.identifyByPosition();
              return attempt(entrants.get(), shares, ofAll).orElseThrow();
            });
  }

  /** Empty if the sizes cannot be exact, because row numbers repeat. */
  private Optional<Slot> attempt(Slot entrants, List<Double> shares, boolean ofAll) {
    List<String> strata = by == Split.By.STRATIFY ? strata() : List.of();
    List<Slot> tickets = List.of(entrants, stratum(strata), ticket());
    int groups = strata.size() + 1;
    OrderStatistics ranks =
        new OrderStatistics(draft.frame(), tickets, groups, HashSplitter::enter);
    long[] sizes = IntStream.range(0, groups).mapToLong(ranks::count).toArray();
    long whole = ofAll ? draft.rows() : Arrays.stream(sizes).sum();
    long[][] ends = Quotas.cumulative(sizes, shares, whole, seed);
    List<OrderStatistics.Query> queries = new ArrayList<>();
    for (int group = 0; group < groups; group++) {
      for (long end : ends[group]) {
        if (end < sizes[group]) {
          queries.add(new OrderStatistics.Query(group, end));
        }
      }
    }
    Map<OrderStatistics.Query, OrderStatistics.Found> found = ranks.find(queries);
    if (!keepsEqualsTogether()
        && found.entrySet().stream()
            .anyMatch(cut -> cut.getValue().below() != cut.getKey().rank())) {
      return Optional.empty();
    }
    Cut[][] cuts = new Cut[groups][];
    Arrays.setAll(cuts, group -> cuts(group, ends[group], sizes[group], found));
    return Optional.of(draft.derive(tickets, ColumnType.INTEGER, row -> shareOf(row, cuts)));
  }

  private boolean keepsEqualsTogether() {
    return by == Split.By.KEY || by == Split.By.TIME;
  }

  private Cut[] cuts(
      int group, long[] ends, long size, Map<OrderStatistics.Query, OrderStatistics.Found> found) {
    Cut[] cuts = new Cut[ends.length];
    long taken = 0;
    for (int i = 0; i < ends.length; i++) {
      OrderStatistics.Found at = found.get(new OrderStatistics.Query(group, ends[i]));
      if (at == null) {
        cuts[i] = new Cut(0, true);
        continue;
      }
      // Equal tickets go to the nearer side, unless that would leave a part with nothing.
      long after = at.below() + at.equal();
      boolean nearer = after - ends[i] < ends[i] - at.below();
      boolean inside = keepsEqualsTogether() && (at.below() <= taken || (nearer && after < size));
      cuts[i] =
          inside ? new Cut(at.key() + 1, at.key() == Long.MAX_VALUE) : new Cut(at.key(), false);
      taken = inside ? after : at.below();
    }
    return cuts;
  }

  private static void enter(@Nullable Object[] row, OrderStatistics.Sink sink) {
    if (Boolean.TRUE.equals(row[0])
        && row[1] instanceof Long group
        && row[2] instanceof Long ticket) {
      sink.accept(group.intValue(), ticket);
    }
  }

  private static @Nullable Long shareOf(@Nullable Object[] row, Cut[][] cuts) {
    if (Boolean.TRUE.equals(row[0])
        && row[1] instanceof Long group
        && row[2] instanceof Long ticket) {
      Cut[] own = cuts[group.intValue()];
      for (int i = 0; i < own.length; i++) {
        if (own[i].endless || ticket < own[i].ticket) {
          return i + 1L;
        }
      }
      return 0L;
    }
    return null;
  }

  private Slot values() {
    return draft.slot(Objects.requireNonNull(column));
  }

  private List<String> strata() {
    List<String> names =
        Levels.of(draft.frame(), List.of(values()), new TopKCounter(MOST_STRATA + 1, 1))
            .get(0)
            .names();
    if (names.size() > MOST_STRATA) {
      throw MlxException.badData(
          "column '"
              + column
              + "' has more than "
              + Words.count(MOST_STRATA, "class")
              + " to stratify by",
          "Cut it into classes first, with recode --bucket.");
    }
    return names;
  }

  /** The stratum's position from 1, or 0 for a missing value and when there are no strata. */
  private Slot stratum(List<String> strata) {
    if (strata.isEmpty()) {
      return draft.derive(List.of(), ColumnType.INTEGER, in -> 0L);
    }
    TermTable levels = TermTable.of(strata);
    ColumnType kind = values().kind();
    return draft.derive(
        List.of(values()),
        ColumnType.INTEGER,
        in -> in[0] == null ? 0L : Levels.find(levels, in[0], kind) + 1L);
  }

  private Slot ticket() {
    long salt = seed;
    if (by == Split.By.TIME) {
      return draft.derive(
          List.of(values()), ColumnType.INTEGER, in -> in[0] == null ? null : ~Values.rank(in[0]));
    }
    Slot identity = by == Split.By.KEY ? values() : draft.rowIds();
    return draft.derive(
        List.of(identity), ColumnType.INTEGER, in -> Seeds.hash(salt, digest(in[0])));
  }

  private static long digest(@Nullable Object cell) {
    if (cell instanceof UTF8String text) {
      return XXH64.hashUTF8String(text, 0);
    }
    return cell == null ? Long.MIN_VALUE : Values.rank(cell);
  }
}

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
import mlx.runtime.column.Batch;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.LevelIndex;
import mlx.runtime.column.TextColumn;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Seeds;
import mlx.runtime.common.Words;
import mlx.runtime.recipe.Program.Slot;
import mlx.runtime.step.Split;
import mlx.runtime.step.Transform;
import mlx.spark.Hashes;
import mlx.stats.OrderStatistics;
import mlx.stats.SortKeys;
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

  private final RecipeBuilder builder;
  private final Split.By by;
  private final @Nullable String column;
  private final long seed;

  public HashSplitter(RecipeBuilder builder, Split.By by, @Nullable String column, long seed) {
    this.builder = builder;
    this.by = by;
    this.column = column;
    this.seed = builder.freshSeed(seed);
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
              builder.identifyByPosition();
              return attempt(entrants.get(), shares, ofAll).orElseThrow();
            });
  }

  /** Empty if the sizes cannot be exact, because row numbers repeat. */
  private Optional<Slot> attempt(Slot entrants, List<Double> shares, boolean ofAll) {
    List<String> strata = by == Split.By.STRATIFY ? strata() : List.of();
    List<Slot> tickets = List.of(entrants, stratum(strata), ticket());
    int groups = strata.size() + 1;
    OrderStatistics ranks =
        new OrderStatistics(builder.batches(tickets), groups, HashSplitter::enter);
    long[] sizes = IntStream.range(0, groups).mapToLong(ranks::count).toArray();
    long whole = ofAll ? builder.rows() : Arrays.stream(sizes).sum();
    long[][] ends = Quotas.cumulative(sizes, shares, whole, seed);
    List<OrderStatistics.Query> queries = new ArrayList<>();
    for (int group = 0; group < groups; group++) {
      for (long end : ends[group]) {
        if (end < sizes[group]) {
          queries.add(new OrderStatistics.Query(group, end));
        }
      }
    }
    Map<OrderStatistics.Query, OrderStatistics.RankedKey> found = ranks.find(queries);
    if (!keepsEqualsTogether()
        && found.entrySet().stream()
            .anyMatch(cut -> cut.getValue().below() != cut.getKey().rank())) {
      return Optional.empty();
    }
    Cut[][] cuts = new Cut[groups][];
    Arrays.setAll(cuts, group -> cuts(group, ends[group], sizes[group], found));
    return Optional.of(builder.derive(tickets, ColumnType.INTEGER, row -> shareOf(row, cuts)));
  }

  private boolean keepsEqualsTogether() {
    return by == Split.By.KEY || by == Split.By.TIME;
  }

  private Cut[] cuts(
      int group,
      long[] ends,
      long size,
      Map<OrderStatistics.Query, OrderStatistics.RankedKey> found) {
    Cut[] cuts = new Cut[ends.length];
    long taken = 0;
    for (int i = 0; i < ends.length; i++) {
      OrderStatistics.RankedKey at = found.get(new OrderStatistics.Query(group, ends[i]));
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

  private static void enter(Batch batch, OrderStatistics.KeySink sink) {
    for (int row = 0; row < batch.rows(); row++) {
      if (batch.column(0).number(row) == 1 && !batch.column(2).isMissing(row)) {
        sink.accept((int) batch.column(1).number(row), SortKeys.of(batch.column(2), row));
      }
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
    return builder.slot(Objects.requireNonNull(column));
  }

  private List<String> strata() {
    List<String> names = builder.levels(List.of(values()), MOST_STRATA + 1, 1).get(0).names();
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
      return builder.derive(List.of(), ColumnType.INTEGER, in -> 0L);
    }
    LevelIndex levels = new LevelIndex(strata, false, true);
    return derive(
        values(),
        (in, reporter) -> {
          Column codes = levels.codes(in.column(0), reporter);
          return Column.of(
              ColumnType.INTEGER,
              in.rows(),
              row -> codes.isMissing(row) ? 0L : (long) codes.number(row) + 1);
        });
  }

  private Slot ticket() {
    long salt = seed;
    boolean timed = by == Split.By.TIME;
    return derive(
        timed || by == Split.By.KEY ? values() : builder.rowIds(),
        (in, reporter) ->
            Column.of(
                ColumnType.INTEGER, in.rows(), row -> ticket(in.column(0), row, timed, salt)));
  }

  private static @Nullable Long ticket(Column values, int row, boolean timed, long salt) {
    if (values.isMissing(row)) {
      return timed ? null : Long.valueOf(Seeds.hash(salt, Long.MIN_VALUE));
    }
    long key =
        values instanceof TextColumn ? Hashes.of(values.get(row), 0) : SortKeys.of(values, row);
    return timed ? ~key : Seeds.hash(salt, key);
  }

  private Slot derive(Slot from, Transform.OfBatch integers) {
    return builder.frame().derive(List.of(from), Transform.of(ColumnType.INTEGER, integers));
  }
}

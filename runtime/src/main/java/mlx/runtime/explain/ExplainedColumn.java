package mlx.runtime.explain;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import mlx.runtime.column.Batch;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.column.NumberColumn;
import mlx.runtime.column.SparseMatrix;
import mlx.runtime.common.Labels;
import mlx.runtime.step.Terms;
import org.jspecify.annotations.Nullable;

/** One of the user's columns, with the features that the members take from it. */
public final class ExplainedColumn implements Serializable {
  /** A feature, with the position of its member and its own position there. */
  record FeatureUse(int member, int feature, FeatureView view) implements Serializable {
    double encoded(List<Batch> batches, int row) {
      return batches.get(member).numbers(feature)[row];
    }
  }

  private final String name;
  private final List<FeatureUse> uses;
  private final @Nullable FeatureUse quantity;

  /** The names of all the model's columns, if this is its only text. */
  private final @Nullable Set<String> rivals;

  private ExplainedColumn(String name, List<FeatureUse> uses, @Nullable Set<String> rivals) {
    this.name = name;
    this.uses = uses;
    this.quantity = uses.stream().filter(one -> one.view.isQuantity()).findFirst().orElse(null);
    this.rivals = rivals;
  }

  /** The columns behind each member's features. */
  static List<ExplainedColumn> of(List<List<FeatureView>> members) {
    Map<String, List<FeatureUse>> uses = new LinkedHashMap<>();
    Set<String> texts = new HashSet<>();
    for (int m = 0; m < members.size(); m++) {
      for (int f = 0; f < members.get(m).size(); f++) {
        FeatureView view = members.get(m).get(f);
        uses.computeIfAbsent(view.column(), n -> new ArrayList<>()).add(new FeatureUse(m, f, view));
        if (view.isText()) {
          texts.add(view.column());
        }
      }
    }
    Set<String> rivals = texts.size() == 1 ? Set.copyOf(uses.keySet()) : null;
    return uses.entrySet().stream()
        .map(column -> new ExplainedColumn(column.getKey(), column.getValue(), rivals))
        .toList();
  }

  public String name() {
    return name;
  }

  public Field field() {
    return new Field(name, uses.get(0).view.feature().type());
  }

  /** The first member that reads it. */
  public int member() {
    return uses.get(0).member;
  }

  /** That member's prepared column. */
  public String prepared() {
    return uses.get(0).view.feature().column();
  }

  public boolean isText() {
    return uses.get(0).view.isText();
  }

  /** A row's number, with a date as days since 1970; NaN if it is missing or a level. */
  double number(List<Batch> batches, int row) {
    return quantity == null
        ? Double.NaN
        : quantity.view.meaning().unscaled(quantity.encoded(batches, row));
  }

  /**
   * At most this many values that span those of the rows: a quantity's own, evenly spread by rank,
   * or the commonest levels. Each is a number, a date, a time or the text of a level.
   */
  public List<Object> grid(List<Batch> batches, int most) {
    int rows = batches.get(0).rows();
    if (quantity == null) {
      Map<String, Long> counts =
          IntStream.range(0, rows)
              .mapToObj(row -> level(batches, row))
              .filter(level -> level != null && !level.equals(FeatureView.OTHER))
              .collect(Collectors.groupingBy(level -> level, TreeMap::new, Collectors.counting()));
      return List.copyOf(
          Labels.sorted(
              counts.entrySet().stream()
                  .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
                  .limit(most)
                  .map(Map.Entry::getKey)
                  .toList()));
    }
    double[] sorted =
        IntStream.range(0, rows)
            .mapToDouble(row -> number(batches, row))
            .filter(Double::isFinite)
            .sorted()
            .toArray();
    DoubleStream chosen =
        Arrays.stream(sorted).distinct().count() <= most
            ? Arrays.stream(sorted)
            : IntStream.range(0, most)
                .mapToDouble(i -> sorted[(int) ((i + 0.5) * sorted.length / most)]);
    return chosen.distinct().mapToObj(quantity.view::cell).toList();
  }

  /** The same rows, all with one value of the {@link #grid} in this column. */
  public List<Batch> with(List<Batch> batches, Object value) {
    List<Batch> changed =
        batches.stream().map(batch -> new Batch(batch.rows(), batch.columns().clone())).toList();
    for (FeatureUse use : uses) {
      double encoded =
          value instanceof String level
              ? use.view.encode(level)
              : use.view.encode(Column.of(ColumnType.of(value), 1, row -> value).number(0));
      Batch batch = changed.get(use.member);
      batch.columns()[use.feature] = NumberColumn.compute(batch.rows(), row -> encoded);
    }
    return changed;
  }

  /** A row's value as the user would write it, or null if it is missing. */
  @Nullable String value(List<Batch> batches, @Nullable Column unencoded, int row) {
    if (quantity != null) {
      return quantity.view.spell(quantity.encoded(batches, row));
    } else if (isText()) {
      return null;
    }
    String level = level(batches, row);
    boolean listed = level != null && !level.equals(FeatureView.OTHER);
    Object cell = listed || unencoded == null ? null : unencoded.exact(row);
    return cell == null ? level : Labels.of(cell);
  }

  private @Nullable String level(List<Batch> batches, int row) {
    for (FeatureUse use : uses) {
      String level = use.view.spell(use.encoded(batches, row));
      if (!FeatureView.OTHER.equals(level)) {
        return FeatureView.MISSING.equals(level) ? null : level;
      }
    }
    return FeatureView.OTHER;
  }

  /**
   * The effect of each word in a row's text. Hashed words are found in the text itself, and those
   * that share a bucket are named together.
   *
   * @param effects for each member and feature, the effect of each of its entries
   */
  Map<String, Double> words(
      List<Batch> batches, @Nullable Column unencoded, List<double[][]> effects, int row) {
    Map<String, Double> words = new LinkedHashMap<>();
    for (FeatureUse use : uses) {
      Terms terms = use.view.meaning().terms();
      boolean hashed = terms != null && terms.words().isEmpty();
      Map<Integer, Set<String>> buckets =
          terms != null && hashed && unencoded != null && unencoded.get(row) instanceof String text
              ? terms.buckets(text)
              : Map.of();
      SparseMatrix entries = batches.get(use.member).entries(use.feature);
      for (int e = entries.starts()[row]; terms != null && e < entries.starts()[row + 1]; e++) {
        int position = entries.indices()[e];
        Set<String> own =
            hashed ? buckets.getOrDefault(position, Set.of()) : Set.of(terms.name(position));
        if (!own.isEmpty()) {
          words.merge(
              wordName(String.join("/", own)),
              effects.get(use.member)[use.feature][e],
              Double::sum);
        }
      }
    }
    return words;
  }

  /** The word alone, if that is clear. */
  private String wordName(String word) {
    return rivals == null || rivals.contains(word) ? name + "[" + word + "]" : word;
  }
}

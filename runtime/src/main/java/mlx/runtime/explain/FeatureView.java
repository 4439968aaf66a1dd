package mlx.runtime.explain;

import java.io.Serializable;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.NumberColumn;
import mlx.runtime.column.Reporter;
import mlx.runtime.common.Labels;
import mlx.runtime.feature.DatePart;
import mlx.runtime.feature.Feature;
import mlx.runtime.feature.FeatureEncoder;
import mlx.runtime.model.Member;
import mlx.runtime.recipe.ColumnMeaning;
import mlx.runtime.recipe.Recipe;
import mlx.runtime.step.Index;
import org.jspecify.annotations.Nullable;

/** A member's feature, translated to and from the user's own values. */
record FeatureView(Feature feature, ColumnMeaning meaning) implements Serializable {
  static final String OTHER = "(" + Index.OTHER + ")";
  static final String MISSING = "(" + Index.MISSING + ")";
  static final double SECONDS_A_DAY = 86_400;

  static List<FeatureView> of(Member member) {
    Recipe recipe = member.recipe();
    return member.features().stream()
        .map(feature -> new FeatureView(feature, ColumnMeaning.of(recipe, feature.column())))
        .toList();
  }

  /** The user's column, which several features may share. */
  String column() {
    return meaning.name();
  }

  /** The column, with the part of it that is used. */
  String name() {
    return feature.part() == null ? column() : feature.name();
  }

  boolean isText() {
    return feature.kind() == Feature.Kind.SPARSE;
  }

  /** The levels that it tells apart, in the order of their codes; none for a quantity. */
  List<String> levels() {
    if (meaning.flagged() != null) {
      return List.of(meaning.level(meaning.flagged()));
    } else if (feature.kind() == Feature.Kind.CATEGORY) {
      return feature.levels().stream().map(meaning::level).toList();
    }
    return isTruth() ? List.of(meaning.spelling().no(), meaning.spelling().yes()) : List.of();
  }

  private boolean isTruth() {
    return feature.type() == ColumnType.BOOLEAN;
  }

  /** Whether it is the column's own number, or the days of its date. */
  boolean isQuantity() {
    return feature.kind() == Feature.Kind.NUMBER
        && meaning.flagged() == null
        && !isTruth()
        && feature.part() != DatePart.HOUR;
  }

  /** An encoded value as the user would write it, or null if it is missing. */
  @Nullable String spell(double encoded) {
    if (Double.isNaN(encoded)) {
      return null;
    } else if (feature.kind() == Feature.Kind.NUMBER) {
      return spellNumber(meaning.unscaled(encoded));
    }
    return encoded < feature.levels().size()
        ? spellLevel(feature.levels().get((int) encoded))
        : OTHER;
  }

  private String spellLevel(String prepared) {
    return meaning.flagged() == null
        ? meaning.level(prepared)
        : spellNumber(Labels.meaning(prepared).equals("1") ? 1 : 0);
  }

  private String spellNumber(double number) {
    if (meaning.flagged() != null) {
      return number > 0.5 ? meaning.level(meaning.flagged()) : OTHER;
    } else if (feature.part() == DatePart.DAYS) {
      return Labels.of(time(number));
    }
    return isTruth() ? meaning.spelling().spell(number > 0.5) : brief(number);
  }

  /** Seven digits, or more if it takes them to reach the hundredths. */
  static String brief(double number) {
    double size = Math.abs(number);
    return Labels.brief(number, size >= 1e4 && size < 1e15 ? (int) Math.log10(size) + 3 : 7);
  }

  /** A quantity as a cell of its column's type. */
  Object cell(double number) {
    if (feature.type().isTemporal()) {
      return time(number);
    }
    return feature.type() == ColumnType.INTEGER && NumberColumn.isWhole(number)
        ? (Object) (long) number
        : (Object) number;
  }

  /** The cell of a date or timestamp, to the second. */
  private Object time(double days) {
    Instant time = Instant.ofEpochSecond(Math.round(days * SECONDS_A_DAY));
    return feature.type() == ColumnType.DATE ? LocalDate.ofInstant(time, ZoneOffset.UTC) : time;
  }

  /** What the member sees if the user's column holds this level. */
  double encode(String level) {
    if (meaning.flagged() != null) {
      return encode(levels().contains(level) ? 1 : 0);
    }
    int code = levels().indexOf(level);
    if (code < 0 && feature.kind() == Feature.Kind.NUMBER) {
      return Double.NaN;
    }
    return code < 0 ? feature.levels().size() : code;
  }

  /** What the member sees if the user's column holds this number, or these days since 1970. */
  double encode(double number) {
    Column cell =
        feature.part() == null
            ? new NumberColumn(new double[] {meaning.scaled(number)})
            : Column.of(feature.type(), 1, row -> time(number));
    return new FeatureEncoder(feature, List.of()).encode(cell, Reporter.NONE).number(0);
  }
}

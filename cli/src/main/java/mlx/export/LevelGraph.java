package mlx.export;

import java.math.BigDecimal;
import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import mlx.onnx.Tensor;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.LevelIndex;
import mlx.runtime.column.Reporter;
import mlx.runtime.common.Labels;
import mlx.runtime.parse.ValueParser;

/** Finds values among the levels of training, as {@link LevelIndex} does. */
final class LevelGraph {
  /** RE2 refuses a pattern whose program passes 8 MB, and is slow long before that. */
  private static final int LONGEST_PATTERN = 20_000;

  private LevelGraph() {}

  /** Each row's position, the number of levels if it has none, or NaN if it is missing. */
  static Tensor codes(GraphColumn column, List<String> levels, boolean exactOnly) {
    LevelIndex index = new LevelIndex(levels, false, exactOnly);
    Tensor values = column.values();
    Tensor codes;
    if (values.isText()) {
      List<String> keys = levels.stream().distinct().toList();
      codes = values.lookUp(keys, positions(index, ColumnType.TEXT, keys), levels.size());
      if (!exactOnly) {
        Tensor unlisted = codes.is(levels.size()).choose(values, Tensor.of(""));
        codes = codes.minus(respelt(unlisted, levels, index));
      }
    } else if (values.isRounded()) {
      throw new Inexpressible("levels that depend on the last digit of a computed number");
    } else {
      ColumnType type = column.type() == ColumnType.TEXT ? ColumnType.NUMBER : column.type();
      List<Object> keys =
          levels.stream()
              .flatMap(level -> Stream.of(level, Labels.meaning(level)))
              .flatMap(level -> Stream.ofNullable(ValueParser.ISO.parse(level, type)))
              .distinct()
              .toList();
      double[] numbers = keys.stream().mapToDouble(GraphColumn::number).toArray();
      codes = values.lookUp(numbers, positions(index, type, keys), levels.size());
    }
    return column.missing().choose(Tensor.NAN, codes);
  }

  private static double[] positions(LevelIndex index, ColumnType type, List<?> cells) {
    return index.codes(Column.of(type, cells.size(), cells::get), Reporter.NONE).values();
  }

  /**
   * How far from the end is the level that a text spells in another way, or 0. Each bit of that
   * number has a pattern, for all the levels that set it.
   */
  private static Tensor respelt(Tensor texts, List<String> levels, LevelIndex index) {
    Tensor distance = Tensor.of(0);
    for (int bit = 1; bit <= levels.size(); bit *= 2) {
      Tensor set = Tensor.FALSE;
      StringJoiner choices = new StringJoiner("|");
      for (int code = 0; code < levels.size(); code++) {
        String level = levels.get(code);
        if (((levels.size() - code) & bit) != 0
            && !level.isBlank()
            && index.respelt(level) == code) {
          choices.add(spellings(level));
        }
        if (choices.length() > (code == levels.size() - 1 ? 0 : LONGEST_PATTERN)) {
          set = set.or(texts.matches(Spellings.loosely(choices.toString())));
          choices = new StringJoiner("|");
        }
      }
      distance = distance.plus(set.asNumber().times(bit));
    }
    return distance;
  }

  /** A pattern for a level's other spellings, apart from case and padding. */
  private static String spellings(String level) {
    String meaning = Labels.meaning(level);
    if (meaning.matches("-?\\d+(\\.\\d+)?(E[-+]\\d\\d?)?")) {
      String digits = new BigDecimal(meaning).abs().toPlainString();
      return (meaning.equals("1") ? "true|yes|" : meaning.equals("0") ? "false|no|-?" : "")
          + (meaning.startsWith("-") ? "-0*" : "0*")
          + Spellings.quote(digits)
          + (digits.contains(".") ? "0*" : "(?:\\.0+)?");
    }
    return Stream.of(
            meaning,
            Normalizer.normalize(meaning, Normalizer.Form.NFD),
            level.strip().toLowerCase(Locale.ROOT))
        .distinct()
        .map(Spellings::quote)
        .collect(Collectors.joining("|"));
  }
}

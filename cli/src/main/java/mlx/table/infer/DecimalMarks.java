package mlx.table.infer;

import java.util.List;
import mlx.runtime.parse.Numbers;
import mlx.table.read.Example;
import mlx.table.read.ReadOptions;
import org.jspecify.annotations.Nullable;

/**
 * Settles each column's decimal mark. A column that allows only one has that one. A column like
 * 1.512, which allows both, follows the file's other numbers and then its delimiter.
 */
final class DecimalMarks {
  private final @Nullable Character given;
  private final char delimiter;

  /** The first column that allows only a point, and only a comma. */
  private final Inference.@Nullable Observed point;

  private final Inference.@Nullable Observed comma;

  /** Whether a column has commas that may as well separate choices, as in 1,2. */
  private final boolean choices;

  /** Whether some number has both marks, which shows that the file groups its digits. */
  private final boolean grouped;

  private final @Nullable Character settled;

  DecimalMarks(List<Inference.Observed> columns, ReadOptions options, char delimiter) {
    this.given = options.typing().decimal();
    this.delimiter = delimiter;
    List<Inference.Observed> commas =
        columns.stream()
            .filter(column -> column.allowsOnly(Kinds.COMMA_NUMBER, Kinds.NUMBER))
            .toList();
    this.point =
        columns.stream()
            .filter(column -> column.allowsOnly(Kinds.POINT_NUMBER, Kinds.NUMBER))
            .findFirst()
            .orElse(null);
    this.comma =
        commas.stream()
            .filter(column -> !column.evidence().allAre(Kinds.CHOICES))
            .findFirst()
            .orElse(null);
    this.choices = comma == null && !commas.isEmpty();
    this.grouped =
        columns.stream()
            .map(Inference.Observed::evidence)
            .anyMatch(seen -> seen.grouped && seen.allAre(Kinds.NUMBER));
    String trained = options.earlierConventions().decimal();
    if (given != null) {
      this.settled = given;
    } else if (point != null || comma != null) {
      this.settled = point != null ? '.' : ',';
    } else {
      this.settled = trained == null ? null : trained.equals(",") ? ',' : '.';
    }
  }

  /** The mark that was given, that some column allows alone, or that training had. */
  @Nullable Character settled() {
    return settled;
  }

  /** The mark of a column whose fields all have these kinds. */
  char of(Evidence seen, int kinds) {
    boolean points = (kinds & Numbers.READABLE) != 0;
    boolean commas = (kinds & (Numbers.READABLE << Kinds.COMMA_SHIFT)) != 0;
    if (holdsTrueNumbers(seen)) {
      return '.';
    } else if (given != null) {
      return given;
    } else if (points != commas) {
      return points ? '.' : ',';
    } else if (settled == null) {
      return delimiter == ';' ? ',' : '.';
    }
    // Where the format itself has points, a stray comma elsewhere does not make 1.512 a thousand.
    boolean pointed = (delimiter == ',' || delimiter == 0) && !grouped;
    return pointed && seen.twofold != null && sign(seen.twofold) == '.' ? '.' : settled;
  }

  /** Whether the fields are the numbers of a workbook or of JSON, and none of them its text. */
  private boolean holdsTrueNumbers(Evidence seen) {
    return delimiter == 0 && seen.bare > 0 && seen.bare == seen.values;
  }

  private static char sign(Example twofold) {
    return twofold.text().contains(",") ? ',' : '.';
  }

  /** Warns if the mark of this column of numbers is in doubt. */
  void check(Inference.Observed column, int kinds, ReadWarnings warnings) {
    Evidence seen = column.evidence();
    if (given != null || seen.values == 0 || holdsTrueNumbers(seen)) {
      return;
    }
    char mark = of(seen, kinds);
    Example twofold = seen.twofold != null ? seen.twofold : seen.twofoldAmount;
    if (Evidence.isTwofold(kinds) && twofold != null) {
      if (isDoubtful(seen, sign(twofold), mark)) {
        warnings.decimalMark(column.name(), twofold, mark);
      }
    } else if (choices && delimiter != ';' && column.allowsOnly(Kinds.COMMA_NUMBER, Kinds.NUMBER)) {
      warnings.numbersOrChoices(column.name());
    } else if (column.equals(comma) && point != null) {
      warnings.bothMarks(point.name(), column.name());
    }
  }

  private boolean isDoubtful(Evidence seen, char sign, char mark) {
    if (settled == null) {
      return delimiter == ';' || delimiter == 0 || sign == ',' || choices || seen.unmarked;
    } else if (mark != settled || (point != null && comma != null)) {
      return true;
    }
    // Whoever pads a fraction, as in 12.480, does not write 740 beside it.
    return sign == mark
        ? seen.unmarked && seen.paddedFraction
        : delimiter == ';' && mark == '.' && !grouped;
  }
}

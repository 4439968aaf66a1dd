package mlx.runtime.parse;

import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import mlx.runtime.column.ColumnType;
import mlx.runtime.common.Json;
import org.jspecify.annotations.Nullable;

/** How a source wrote true and false, such as Yes and No. */
public record BooleanSpelling(String yes, String no) implements Serializable {
  public static final BooleanSpelling USUAL = new BooleanSpelling("true", "false");

  private static final List<String> WORDS =
      List.of("true", "false", "yes", "no", "t", "f", "y", "n", "1", "0");

  public BooleanSpelling {
    Json.check(
        Boolean.TRUE.equals(ValueParser.ISO.parse(yes, ColumnType.BOOLEAN))
            && Boolean.FALSE.equals(ValueParser.ISO.parse(no, ColumnType.BOOLEAN)),
        "a spelling that is not of true and false");
  }

  /** The spellings that were seen. One that was not is the opposite of the other, in its case. */
  public static BooleanSpelling of(@Nullable String yes, @Nullable String no) {
    if (yes != null) {
      return new BooleanSpelling(yes, no != null ? no : opposite(yes));
    }
    return no == null ? USUAL : new BooleanSpelling(opposite(no), no);
  }

  private static String opposite(String word) {
    String other = WORDS.get(WORDS.indexOf(word.toLowerCase(Locale.ROOT)) ^ 1);
    int capitals =
        word.equals(word.toUpperCase(Locale.ROOT))
            ? other.length()
            : Character.isUpperCase(word.charAt(0)) ? 1 : 0;
    return other.substring(0, capitals).toUpperCase(Locale.ROOT) + other.substring(capitals);
  }

  public String spell(boolean truth) {
    return truth ? yes : no;
  }
}

package mlx.runtime.expr;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.PrimitiveIterator;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import mlx.runtime.common.BoundedPattern;
import mlx.runtime.expr.Operators.Args;
import mlx.runtime.expr.Operators.Code;
import mlx.runtime.expr.Operators.Site;
import org.jspecify.annotations.Nullable;

/** Patterns, and the lists of text that they make. The pattern is always the second argument. */
final class RegexFunctions {
  static final Operators TABLE = new Operators();

  /** Compiling a pattern can take time quadratic in its length. */
  private static final int LONGEST_PATTERN = 50_000;

  /** What a piece of a list costs beyond its characters. */
  private static final int PIECE = 16;

  private static final Pattern BETWEEN = Pattern.compile("(?=[^\\x{dc00}-\\x{dfff}])");

  static {
    TABLE.special("like", "text text text -> boolean", RegexFunctions::like);
    regex("regex_find", "-> boolean", (match, a) -> match.find());
    regex(
        "regex_position",
        "int -> int",
        (match, a) -> match.find() ? a.text(0).codePointCount(0, match.start()) + 1 : 0);
    regex(
        "regex_extract", "int -> text", (match, a) -> match.find() ? group(match, a.whole(2)) : "");
    regex("regex_extract_all", "int -> texts", RegexFunctions::extractAll);
    regex("regex_replace", "text int -> text", RegexFunctions::replace);
    regex("regex_split", "int -> texts", RegexFunctions::regexSplit);
    TABLE.special(
        "split",
        "text text -> texts",
        site ->
            matching(
                site,
                Pattern::quote,
                (match, a) ->
                    a.text(1).isEmpty() ? List.of(a.text(0)) : split(match, a.text(0), 0)));
    TABLE.strict("size", "texts -> int", a -> a.list(0).size());
    TABLE.strict(
        "item", "texts (int|long) -> text", a -> found(a, item(a.list(0), (int) a.whole(1))));
    TABLE.strict("try_item", "texts (int|long) -> text", a -> item(a.list(0), (int) a.whole(1)));
    TABLE.strict("element", "texts int -> text", a -> found(a, element(a)));
    TABLE.strict("try_element", "texts int -> text", RegexFunctions::element);
    TABLE.strict(
        "element_or_empty", "texts int -> text", a -> Objects.requireNonNullElse(element(a), ""));
  }

  private RegexFunctions() {}

  private record CachedPattern(String written, BoundedPattern pattern) {}

  private static void regex(String name, String rest, BiFunction<Matcher, Args, Object> work) {
    TABLE.special(name, "text text " + rest, site -> matching(site, regex -> regex, work));
  }

  /** Keeps the last pattern, which is nearly always the next one too. */
  private static Code matching(
      Site site, UnaryOperator<String> toRegex, BiFunction<Matcher, Args, Object> work) {
    AtomicReference<@Nullable CachedPattern> last = new AtomicReference<>();
    return site.strict(
        a -> {
          CachedPattern compiled = last.get();
          if (compiled == null || !compiled.written().equals(a.text(1))) {
            compiled = new CachedPattern(a.text(1), compile(a.text(1), toRegex));
            last.set(compiled);
          }
          return compiled.pattern().apply(a.text(0), match -> work.apply(match, a));
        });
  }

  private static BoundedPattern compile(String written, UnaryOperator<String> toRegex) {
    if (written.length() > LONGEST_PATTERN) {
      throw RowErrors.tooMuch("A pattern of more than 50,000 characters is too long");
    }
    try {
      return new BoundedPattern(Pattern.compile(toRegex.apply(written)));
    } catch (PatternSyntaxException e) {
      throw RowErrors.invalid(
          "The pattern " + RowErrors.quote(written) + " is invalid: " + e.getDescription());
    }
  }

  private static Code like(Site site) {
    char escape = site.constant(2, "(?s).").charAt(0);
    return matching(site, pattern -> likeToRegex(pattern, escape), (match, a) -> match.matches());
  }

  /** What lies between two % is taken where it first occurs, so no choice is ever retried. */
  private static String likeToRegex(String pattern, char escape) {
    StringBuilder done = new StringBuilder("(?s)");
    StringBuilder run = new StringBuilder();
    for (PrimitiveIterator.OfInt in = pattern.codePoints().iterator(); in.hasNext(); ) {
      int c = in.nextInt();
      if (c == escape) {
        c = in.hasNext() ? in.nextInt() : -1;
        if (c != escape && c != '%' && c != '_') {
          throw RowErrors.invalid(
              "The pattern " + RowErrors.quote(pattern) + " misplaces its escape character");
        }
      } else if (c == '%') {
        done.append("(?>").append(run).append(')');
        run = new StringBuilder(".*?");
        continue;
      } else if (c == '_') {
        run.append('.');
        continue;
      }
      run.append("\\x{").append(Integer.toHexString(c)).append('}');
    }
    return done + (run.toString().equals(".*?") ? ".*" : run.toString());
  }

  private static String group(Matcher match, long index) {
    if (index < 0 || index > match.groupCount()) {
      throw RowErrors.invalid(
          "Expects group index between 0 and " + match.groupCount() + ", but got " + index);
    }
    return TextFunctions.wellFormed(Objects.requireNonNullElse(match.group((int) index), ""));
  }

  private static List<String> extractAll(Matcher match, Args a) {
    List<String> found = new ArrayList<>();
    long size = 0;
    while (match.find()) {
      String piece = group(match, a.whole(2));
      size += PIECE + piece.length();
      RowErrors.requireRoom(size);
      found.add(piece);
    }
    return found;
  }

  private static String replace(Matcher match, Args a) {
    String text = a.text(0);
    int skipped = (int) (a.whole(3) - 1);
    if (skipped < 0) {
      throw RowErrors.invalid("The position " + a.whole(3) + " is not positive");
    } else if (skipped > 0 && skipped >= TextFunctions.length(text)) {
      return text;
    }
    match.region(text.offsetByCodePoints(0, skipped), text.length());
    long references = a.text(2).chars().filter(c -> c == '$').count();
    StringBuilder out = new StringBuilder();
    long work = 0;
    while (match.find()) {
      int longest = 0;
      for (int i = 0; references > 0 && i <= match.groupCount(); i++) {
        longest = Math.max(longest, match.end(i) - match.start(i));
      }
      work += a.text(2).length();
      RowErrors.requireRoom(Math.max(work, out.length()) + references * longest);
      try {
        match.appendReplacement(out, a.text(2));
      } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
        throw RowErrors.invalid(
            "The replacement " + RowErrors.quote(a.text(2)) + " is invalid: " + e.getMessage());
      }
    }
    return TextFunctions.wellFormed(match.appendTail(out).toString());
  }

  private static List<String> regexSplit(Matcher match, Args a) {
    String text = a.text(0);
    // An empty pattern cuts between code points, and leaves no empty piece at the end.
    return split(a.text(1).isEmpty() ? match.usePattern(BETWEEN) : match, text, a.whole(2));
  }

  /** As String.split with a limit, keeping empty pieces at the end. */
  private static List<String> split(Matcher match, String text, long limit) {
    List<String> pieces = new ArrayList<>();
    int from = 0;
    while (pieces.size() + 1 != limit && match.find()) {
      if (match.end() > 0) {
        RowErrors.requireRoom((long) PIECE * pieces.size());
        pieces.add(TextFunctions.wellFormed(text.substring(from, match.start())));
        from = match.end();
      }
    }
    pieces.add(TextFunctions.wellFormed(text.substring(from)));
    return pieces;
  }

  private static @Nullable Object item(List<?> list, int index) {
    return index >= 0 && index < list.size() ? list.get(index) : null;
  }

  /** Counts from 1, or from the end if the index is negative. */
  private static @Nullable Object element(Args a) {
    if (a.whole(1) == 0) {
      throw RowErrors.invalid("The index 0 is invalid");
    }
    return item(a.list(0), (int) a.whole(1) + (a.whole(1) > 0 ? -1 : a.list(0).size()));
  }

  private static Object found(Args a, @Nullable Object item) {
    if (item == null) {
      throw RowErrors.invalid(
          "The index %d is out of bounds. The array has %d elements"
              .formatted(a.whole(1), a.list(0).size()));
    }
    return item;
  }
}

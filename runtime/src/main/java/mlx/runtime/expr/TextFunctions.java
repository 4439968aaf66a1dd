package mlx.runtime.expr;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import mlx.runtime.expr.Operators.Args;
import mlx.runtime.expr.Operators.Body;
import mlx.runtime.expr.Operators.Code;
import mlx.runtime.expr.Operators.Site;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;

/** Text. Positions and lengths count code points, and positions start at 1. */
final class TextFunctions {
  static final Operators TABLE = new Operators();

  private static final long MOST_COMPARISONS = 10_000_000_000L;

  static {
    TABLE.special("concat", "(text )*-> text", site -> join(site, false));
    TABLE.special("join", "text (text )*-> text", site -> join(site, true));
    TABLE.strict("length", "text -> int", a -> length(a.text(0)));
    TABLE.strict(
        "byte_length", "text -> int", a -> a.text(0).getBytes(StandardCharsets.UTF_8).length);
    TABLE.strict(
        "first_code", "text -> int", a -> a.text(0).isEmpty() ? 0 : a.text(0).codePointAt(0));
    TABLE.strict("lower", "text -> text", a -> LetterCase.convert(a.text(0), false));
    TABLE.strict("upper", "text -> text", a -> LetterCase.convert(a.text(0), true));
    TABLE.strict("reverse", "text -> text", a -> new StringBuilder(a.text(0)).reverse().toString());
    TABLE.strict("md5", "text -> text", a -> DigestUtils.md5Hex(a.text(0)));
    TABLE.strict("sha1", "text -> text", a -> DigestUtils.sha1Hex(a.text(0)));
    TABLE.strict(
        "substring", "text int int -> text", a -> substring(a.text(0), a.whole(1), a.whole(2)));
    TABLE.strict("repeat", "text int -> text", a -> repeat(a.text(0), a.whole(1)));
    TABLE.strict("pad_left", "text int text -> text", a -> pad(a, true));
    TABLE.strict("pad_right", "text int text -> text", a -> pad(a, false));
    TABLE.strict("starts_with", "text text -> boolean", a -> a.text(0).startsWith(a.text(1)));
    TABLE.strict("ends_with", "text text -> boolean", a -> a.text(0).endsWith(a.text(1)));
    trimming("trim", true, true);
    trimming("trim_left", true, false);
    trimming("trim_right", false, true);
    search("contains", "-> boolean", a -> a.text(0).contains(a.text(1)));
    search("position", "-> int", a -> position(a.text(0), a.text(1), 1));
    search("replace", "text -> text", TextFunctions::replace);
    search("translate", "text -> text", TextFunctions::translate);
    search("substring_index", "int -> text", TextFunctions::substringIndex);
    TABLE.special("locate", "text text int -> int", TextFunctions::locate);
  }

  private TextFunctions() {}

  /** Spark holds text as UTF-8, in which half of a surrogate pair becomes a question mark. */
  static String wellFormed(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (Character.isSurrogate(text.charAt(i))) {
        return new String(text.getBytes(StandardCharsets.UTF_8), StandardCharsets.UTF_8);
      }
    }
    return text;
  }

  static int length(String text) {
    return text.codePointCount(0, text.length());
  }

  /** A separator skips missing parts; without one, a missing part makes the whole missing. */
  private static Code join(Site site, boolean separated) {
    return scope -> {
      List<@Nullable String> all = new ArrayList<>();
      site.args().forEach(arg -> all.add((String) arg.run(scope)));
      String separator = separated ? all.remove(0) : "";
      if ((all.removeIf(Objects::isNull) && !separated) || separator == null) {
        return null;
      }
      long size = (long) separator.length() * (all.size() - 1);
      for (String part : all) {
        size += Objects.requireNonNull(part).length();
      }
      RowErrors.requireRoom(size);
      String joined = String.join(separator, all);
      scope.charge(joined);
      return joined;
    };
  }

  private static String substring(String text, long position, long count) {
    int length = length(text);
    long start = position < 0 ? length + position : Math.max(0, position - 1);
    int from = (int) Math.max(0, start);
    long to = Math.min(length, start + count);
    return from >= to
        ? ""
        : text.substring(text.offsetByCodePoints(0, from), text.offsetByCodePoints(0, (int) to));
  }

  private static String repeat(String text, long times) {
    RowErrors.requireRoom(text.length() * times);
    return text.repeat((int) Math.max(0, times));
  }

  private static String pad(Args a, boolean left) {
    long gap = a.whole(1) - length(a.text(0));
    int unit = length(a.text(2));
    if (gap <= 0 || unit == 0) {
      return substring(a.text(0), 1, a.whole(1));
    }
    String padding = repeat(a.text(2), gap / unit) + substring(a.text(2), 1, gap % unit);
    return left ? padding + a.text(0) : a.text(0) + padding;
  }

  private static void trimming(String name, boolean left, boolean right) {
    TABLE.strict(
        name,
        "text (text )?-> text",
        a -> {
          String unwanted = a.values.length > 1 ? a.text(1) : " ";
          requireSearchable(a.text(0), unwanted);
          return trim(a.text(0), c -> unwanted.indexOf(c) >= 0, left, right);
        });
  }

  static String trim(String text, IntPredicate unwanted, boolean left, boolean right) {
    int from = 0;
    int to = text.length();
    while (left && from < to && unwanted.test(text.codePointAt(from))) {
      from = text.offsetByCodePoints(from, 1);
    }
    while (right && from < to && unwanted.test(text.codePointBefore(to))) {
      to = text.offsetByCodePoints(to, -1);
    }
    return text.substring(from, to);
  }

  /** Adds an operator that looks for its second argument in its first. */
  private static void search(String name, String rest, Body body) {
    TABLE.strict(
        name,
        "text text " + rest,
        a -> {
          requireSearchable(a.text(0), a.text(1));
          return body.apply(a);
        });
  }

  private static void requireSearchable(String text, String part) {
    if ((long) text.length() * part.length() > MOST_COMPARISONS) {
      throw RowErrors.tooMuch("Searching so long a text for another is too much work");
    }
  }

  private static long position(String text, String part, long start) {
    requireSearchable(text, part);
    if (start < 1 || part.isEmpty()) {
      return start < 1 ? 0 : 1;
    }
    int from = text.offsetByCodePoints(0, (int) Math.min(start - 1, length(text)));
    int found = text.indexOf(part, from);
    return found < 0 ? 0 : text.codePointCount(0, found) + 1;
  }

  /** A missing start gives 0, whatever the rest. */
  private static Code locate(Site site) {
    return scope -> {
      if (!(site.args().get(2).run(scope) instanceof Long start)) {
        return 0L;
      }
      return site.args().get(0).run(scope) instanceof String part
              && site.args().get(1).run(scope) instanceof String text
          ? position(text, part, start)
          : null;
    };
  }

  private static String replace(Args a) {
    String text = a.text(0);
    String old = a.text(1);
    if (old.isEmpty()) {
      return text;
    }
    long size = text.length();
    for (int at = text.indexOf(old); at >= 0; at = text.indexOf(old, at + old.length())) {
      size += a.text(2).length() - old.length();
    }
    RowErrors.requireRoom(size);
    return text.replace(old, a.text(2));
  }

  private static String translate(Args a) {
    int[] to = a.text(2).codePoints().toArray();
    StringBuilder out = new StringBuilder();
    for (int c : a.text(0).codePoints().toArray()) {
      int found = a.text(1).indexOf(c);
      int index = found < 0 ? -1 : a.text(1).codePointCount(0, found);
      if (index < to.length) {
        out.appendCodePoint(index < 0 ? c : to[index]);
      }
    }
    return out.toString();
  }

  private static String substringIndex(Args a) {
    String text = a.text(0);
    String mark = a.text(1);
    long count = a.whole(2);
    if (mark.isEmpty() || count == 0) {
      return "";
    }
    int at = count > 0 ? -1 : text.length();
    for (long i = 0; i < Math.abs(count); i++) {
      at = count > 0 ? text.indexOf(mark, at + 1) : text.lastIndexOf(mark, at - 1);
      if (at < 0) {
        return text;
      }
    }
    return count > 0 ? text.substring(0, at) : text.substring(at + mark.length());
  }
}

package mlx.export;

import java.util.List;
import java.util.Map;
import java.util.PrimitiveIterator;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import mlx.onnx.Tensor;
import mlx.runtime.column.ColumnType;
import mlx.runtime.common.Words;

/** Joining texts, testing them against constant patterns, and casts to and from them. */
final class TextOperators {
  private static final String ANYTHING = "(?s:.*)";
  private static final String LINE_ENDS = "\\n\\r\\x{85}\\x{2028}\\x{2029}";

  /** One piece of a regular expression, of those that Java and RE2 read alike or nearly so. */
  private static final Pattern PIECE =
      Pattern.compile(
          String.join(
              "|",
              "\\\\[dDwWsStn\\p{Punct}]",
              "\\[\\^?(?:[^\\\\\\[\\]&]|\\\\[dwtn\\p{Punct}])++\\]",
              "(?:[*+?]|\\{\\d\\d?(?:,\\d?\\d?)?\\})\\??+(?![*+?{])",
              "\\(\\?:|\\((?!\\?)",
              "\\$(?=\\)*+\\z)",
              "[^\\\\\\[(*+?{$]"));

  private TextOperators() {}

  static void addTo(Map<String, Function<Invocation, SqlValue>> table) {
    table.put("concat", TextOperators::concat);
    table.put("join", TextOperators::join);

    table.put("starts_with", a -> matching(a, Spellings.quote(a.constant(1)) + ANYTHING));
    table.put("ends_with", a -> matching(a, ANYTHING + Spellings.quote(a.constant(1))));
    table.put("contains", a -> matching(a, ANYTHING + Spellings.quote(a.constant(1)) + ANYTHING));
    table.put("like", a -> matching(a, like(a.constant(1), a.constant(2).charAt(0))));
    table.put(
        "regex_find", a -> matching(a, ANYTHING + "(?:" + regex(a.constant(1)) + ")" + ANYTHING));
  }

  private static SqlValue matching(Invocation call, String pattern) {
    return call.gives(call.value(0).matches(pattern));
  }

  private static SqlValue concat(Invocation call) {
    Tensor joined =
        call.arguments().stream()
            .map(SqlValue::value)
            .reduce((a, b) -> a.apply("StringConcat", b))
            .orElseThrow();
    return call.arguments().stream().reduce(call.gives(joined), SqlValue::after);
  }

  /** Parts that are null are left out, with their separator. */
  private static SqlValue join(Invocation call) {
    Tensor joined = Tensor.of("");
    Tensor begun = Tensor.FALSE;
    for (SqlValue part : call.arguments().subList(1, call.arguments().size())) {
      Tensor before = begun.choose(joined.apply("StringConcat", call.value(0)), joined);
      joined = part.absent().choose(joined, before.apply("StringConcat", part.value()));
      begun = begun.or(part.absent().not());
    }
    return call.arguments().stream()
        .reduce(SqlValue.strict(joined, List.of(call.argument(0))), SqlValue::after);
  }

  private static String like(String pattern, char escape) {
    StringBuilder regex = new StringBuilder("(?s)");
    for (PrimitiveIterator.OfInt in = pattern.codePoints().iterator(); in.hasNext(); ) {
      int c = in.nextInt();
      if (c == escape && in.hasNext()) {
        regex.append(Spellings.quote(Character.toString(in.nextInt())));
      } else {
        regex.append(c == '%' ? ".*" : c == '_' ? "." : Spellings.quote(Character.toString(c)));
      }
    }
    return regex.toString();
  }

  /** Java's pattern as RE2 spells it. They differ on what ends a line, and on what is a space. */
  private static String regex(String pattern) {
    StringBuilder regex = new StringBuilder();
    Matcher piece = PIECE.matcher(pattern);
    for (int at = 0; at < pattern.length(); at = piece.end()) {
      if (!piece.region(at, pattern.length()).lookingAt()) {
        throw new Inexpressible("the pattern from " + Words.quote(pattern.substring(at)) + " on");
      }
      regex.append(
          switch (piece.group()) {
            case "." -> "[^" + LINE_ENDS + "]";
            case "$" -> "(?:\\r\\n|[" + LINE_ENDS + "])?$";
            case "\\s" -> "[\\s\\v]";
            case "\\S" -> "[^\\s\\v]";
            default -> piece.group();
          });
    }
    return regex.toString();
  }

  /** A cast to or from text. */
  static SqlValue cast(Invocation call) {
    Tensor x = call.value(0);
    String to = call.node().type();
    if (to.equals("text")) {
      ColumnType from =
          switch (call.typeOf(0)) {
            case "int", "long" -> ColumnType.INTEGER;
            case "boolean" -> ColumnType.BOOLEAN;
            default -> throw new Inexpressible("the spelling of a " + call.typeOf(0));
          };
      return call.gives(GraphColumn.of(from, x).labels());
    }
    Tensor value = to.equals("boolean") ? Spellings.truths(x).values() : Spellings.numbers(x);
    Tensor readable =
        switch (to) {
          case "boolean" -> x.matches("(?i)\\s*(?:true|yes|false|no|[tyfn01])\\s*");
          case "int", "long" -> x.matches("\\s*[-+]?\\d+\\s*");
          case "float", "double" -> value.isNan().not().or(x.matches("(?i)\\s*nan\\s*"));
          default -> throw new Inexpressible("reading text as a " + to);
        };
    return NumberOperators.fitted(call, call.gives(value).unless(readable.not(), call.lenient()));
  }
}

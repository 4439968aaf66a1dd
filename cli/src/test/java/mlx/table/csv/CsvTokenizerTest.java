package mlx.table.csv;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;

import com.univocity.parsers.csv.CsvParser;
import com.univocity.parsers.csv.CsvParserSettings;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.table.RawColumn;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Holds the tokeniser to univocity, Spark's CSV parser, on random text that is well formed. */
class CsvTokenizerTest {
  private static final List<String> PIECES =
      List.of(
          "a", "bc", "7", " ", ",", ";", "\t", "|", "\"", "'", "\\", "#", "\n", "\r\n", "\r", "é",
          "語", "😀");

  @ParameterizedTest
  @EnumSource(Dialect.Escape.class)
  void dividesTextAsUnivocityDoes(Dialect.Escape escape) {
    Random random = new Random(escape.ordinal());
    for (int trial = 0; trial < 500; trial++) {
      Dialect dialect =
          new Dialect(",;\t|".charAt(random.nextInt(4)), "\"'".charAt(random.nextInt(2)), escape);
      String lineEnd = List.of("\n", "\r\n", "\r").get(random.nextInt(3));
      String text = text(random, dialect, lineEnd);
      byte[] bytes = (text + " ".repeat(RawColumn.SLACK)).getBytes(UTF_8);
      int end = bytes.length - RawColumn.SLACK;

      List<List<String>> records = new ArrayList<>();
      Map<Integer, Long> lineAtStart = new HashMap<>();
      for (var tokens = new CsvTokenizer(bytes, 0, end, dialect, 1); tokens.next(); ) {
        assertNull(tokens.fault(), text);
        records.add(IntStream.range(0, tokens.fields()).mapToObj(tokens::text).toList());
        lineAtStart.put(
            tokens.start(), new String(bytes, 0, tokens.start(), UTF_8).lines().count() + 1);
        assertEquals(lineAtStart.get(tokens.start()), tokens.line(), text);
      }
      assertEquals(univocity(text, dialect, lineEnd), records, dialect + " " + text);

      // A block that is cut anywhere must be divided at the start of a record.
      var block = new CsvTokenizer(bytes, 0, random.nextInt(end), dialect, 1);
      assertEquals(lineAtStart.get(block.skipWhole()), block.nextLine(), text);
    }
  }

  private static String text(Random random, Dialect dialect, String lineEnd) {
    StringJoiner text = new StringJoiner(lineEnd, "", random.nextBoolean() ? lineEnd : "");
    for (int rows = 1 + random.nextInt(6); rows > 0; rows--) {
      text.add(
          Stream.generate(() -> field(random, dialect))
              .limit(2 + random.nextInt(20))
              .collect(Collectors.joining("" + dialect.delimiter())));
    }
    return text.toString();
  }

  private static String field(Random random, Dialect dialect) {
    String value =
        random
            .ints(random.nextInt(6), 0, PIECES.size())
            .mapToObj(PIECES::get)
            .collect(Collectors.joining());
    String quote = "" + dialect.quote();
    String bare = value.replaceAll("[\r\n" + dialect.delimiter() + "]", "");
    if (random.nextBoolean() && !bare.strip().startsWith(quote)) {
      return bare;
    }
    return switch (dialect.escape()) {
      case DOUBLED -> quote + value.replace(quote, quote + quote) + quote;
      case BACKSLASH -> quote + value.replace("\\", "\\\\").replace(quote, "\\" + quote) + quote;
      case BACKSLASH_QUOTE ->
          quote + value.replace("\\", "\\n").replace(quote, "\\" + quote) + quote;
      case NONE -> bare;
    };
  }

  private static List<List<String>> univocity(String text, Dialect dialect, String lineEnd) {
    CsvParserSettings settings = new CsvParserSettings();
    char quote = dialect.escape() == Dialect.Escape.NONE ? '\0' : dialect.quote();
    settings.getFormat().setDelimiter(dialect.delimiter());
    settings.getFormat().setLineSeparator(lineEnd);
    settings.getFormat().setQuote(quote);
    settings
        .getFormat()
        .setQuoteEscape(dialect.escape().name().startsWith("BACKSLASH") ? '\\' : quote);
    settings.setCommentProcessingEnabled(false);
    settings.setNormalizeLineEndingsWithinQuotes(false);
    settings.trimValues(false);
    settings.setNullValue("");
    settings.setEmptyValue("");
    settings.setInputBufferSize(1 << 12);
    settings.setReadInputOnSeparateThread(false);
    return new CsvParser(settings).parseAll(new StringReader(text)).stream().map(List::of).toList();
  }
}

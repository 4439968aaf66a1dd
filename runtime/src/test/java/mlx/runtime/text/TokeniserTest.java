package mlx.runtime.text;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import mlx.runtime.common.Json;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TokeniserTest {
  private static List<String> terms(Tokeniser.Rules rules, byte[] text) {
    List<String> terms = new ArrayList<>();
    new Tokeniser(rules)
        .forEachTerm(
            text,
            (bytes, from, to) ->
                terms.add(new String(bytes, from, to - from, StandardCharsets.UTF_8)));
    return terms;
  }

  private static List<String> terms(
      String pattern, List<String> stopWords, int ngrams, String text) {
    return terms(
        new Tokeniser.Rules(pattern, stopWords, ngrams), text.getBytes(StandardCharsets.UTF_8));
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '~',
      value = {
        "Café NAÏVE Привет हिन्दी => café naïve привет हिन्दी",
        "cafe\u0301 => café",
        "I don't, and DON’T 'like' it => i don't and don't like it",
        "one<br />two <a href=\"x\">three</a> &amp; four => one two three four",
        "3 < 4 and 5 > 2 => 3 4 and 5 2",
        "great:) sad :-( ha :D <3 👍 => great :) sad :-( ha :d <3 👍",
        "http://x.org at 10:30 note:Pause => http x org at 10 30 note pause",
        "很好ok => 很 好 ok",
        "iPhoneがすき => iphone が がす す すき き",
        "ดีมาก 5 => ดี ดีม ม มา า าก ก 5",
        "ｶﾞﾑ ガム => ガ ガム ム ガ ガム ム",
        "ＡＢＣ１２ ﬁne Java™ co\u00adop => abc12 fine java coop",
        "İYİ iyi ILIK ılık => iyi iyi ilik ilik",
        "می\u200cخواهم ميخواهم => میخواهم میخواهم"
      })
  void findsWordsAndEmoticons(String text, String expected) {
    assertEquals(List.of(expected.split(" ")), terms(null, List.of(), 1, text));
  }

  @Test
  void aRecipeThatNamesNoFoldingKeepsItsTokens() {
    Tokeniser.Rules early =
        Json.read(
            Json.parse("{\"pattern\":null,\"stop_words\":[],\"ngrams\":1}", "test"),
            Tokeniser.Rules.class,
            "test");
    assertEquals(
        List.of("ดีมาก", "iphoneがすき", "ａｂ", "i\u0307yi\u0307", "می", "خواهم"),
        terms(early, "ดีมาก iPhoneがすき ＡＢ İYİ می\u200cخواهم".getBytes(StandardCharsets.UTF_8)));
    assertFalse(Json.write(early).contains("folding"));
  }

  @Test
  void aPatternSeesFullWidthSignsAndItsMatchesAreFolded() {
    assertEquals(List.of("a,b", "c"), terms("[^，]+", List.of(), 1, "a,b，Ｃ"));
  }

  @Test
  void formsNgramsWithoutStopWords() {
    assertEquals(
        List.of("not", "good", "one", "not good", "good one"),
        terms(null, List.of("a"), 2, "Not A good one"));
  }

  @Test
  void takesAPatternAsItIsAndInEveryScript() {
    assertEquals(List.of("café", "x1"), terms("\\w\\w+", List.of(), 1, "Café <br> a X1"));
    assertEquals(List.of("12"), terms("\\d*", List.of(), 1, "d 12"));
  }

  @Test
  void givesWellFormedTermsForAnyBytes() {
    Random random = new Random(3);
    byte[] awkward = "<>&;:-')3/#a é😀".getBytes(StandardCharsets.UTF_8);
    int found = 0;
    for (int trial = 0; trial < 5000; trial++) {
      byte[] text = new byte[random.nextInt(12)];
      IntStream.range(0, text.length)
          .forEach(i -> text[i] = awkward[random.nextInt(awkward.length)]);
      for (String term : terms(new Tokeniser.Rules(null, List.of(), 1), text)) {
        assertFalse(term.isBlank() || term.contains("\ufffd"), term);
        found++;
      }
    }
    assertTrue(found > 1000);
  }
}

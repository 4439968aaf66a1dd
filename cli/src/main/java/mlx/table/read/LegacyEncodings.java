package mlx.table.read;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.charset.Charset;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Guesses the encoding of text that is not Unicode, from the words that go beyond ASCII. */
final class LegacyEncodings {
  static final Charset WINDOWS = Charset.forName("windows-1252");
  static final String MAC = "x-MacRoman";

  private static final String USUAL_SIGNS = "\u00a0‘’“”–—…€£°©®«»";

  /** Fewer distinct bytes or letters than this may fit an encoding by chance. */
  private static final int ENOUGH = 4;

  /** An encoding of another script than Latin, with the bytes of a common word in it. */
  private record Script(String charset, Pattern word) {
    Script(String charset, String word) {
      this(
          charset,
          Pattern.compile("(?<![A-Za-z\\x80-\\xff])(?:" + word + ")(?![A-Za-z\\x80-\\xff])"));
    }

    /** The share of the bytes beyond ASCII that are in such words. */
    double fit(String bytes) {
      String words =
          word.matcher(bytes).results().map(MatchResult::group).collect(Collectors.joining());
      return beyondAscii(words).distinct().count() < ENOUGH
          ? 0
          : (double) beyondAscii(words).count() / beyondAscii(bytes).count();
    }
  }

  /** Of those that fit equally, the first is taken. */
  private static final List<Script> SCRIPTS =
      List.of(
          new Script(
              "windows-1251",
              "[\\xc0-\\xdf\\xa8\\xaa\\xaf\\xb2]?[\\xe0-\\xff\\xb8\\xba\\xbf\\xb3]++|[\\xc0-\\xdf]++"),
          new Script("KOI8-R", "[\\xe0-\\xff]?[\\xc0-\\xdf\\xa3]++"),
          new Script("x-windows-949", "(?:[\\xb0-\\xc8][\\xa1-\\xfe])++"),
          new Script("GB18030", "(?:[\\xa1\\xa3\\xb0-\\xd7][\\xa1-\\xfe])++"),
          new Script("windows-31j", "(?:[\\x81-\\x83\\x87-\\x98][\\x40-\\xfc]|[\\xa6-\\xdf])++"));

  /** The letters beyond ASCII of each language that Windows-1252 is for. */
  private static final List<String> WESTERN =
      List.of(
          "àâæçéèêëîïôœùûüÿ",
          "äöüßé",
          "áéíñóúü¿¡ºª",
          "áàâãçéêíóôõúºª",
          "àèéìíòóùúïç",
          "æøåéèòô",
          "åäöéšž",
          "áðéíóúýþæöø",
          "äöõüšž");

  private record Alphabet(String charset, String letters) {}

  /** Czech, Slovak, Polish, Hungarian, Romanian, Croatian and Turkish. */
  private static final List<Alphabet> EASTERN =
      List.of(
          new Alphabet("windows-1250", "áčďéěíňóřšťúůýž"),
          new Alphabet("windows-1250", "áäčďéíĺľňóôŕšťúýž"),
          new Alphabet("windows-1250", "ąćęłńóśźż"),
          new Alphabet("windows-1250", "áéíóöőúüű"),
          new Alphabet("windows-1250", "ăâîşţ"),
          new Alphabet("windows-1250", "čćđšž"),
          new Alphabet("windows-1254", "âçğıİöşü"));

  private LegacyEncodings() {}

  /** The encoding of another script that most of the words fit, if there is one. */
  static Optional<Charset> otherScript(byte[] sample) {
    String bytes = new String(sample, ISO_8859_1);
    return SCRIPTS.stream()
        .filter(script -> Charset.isSupported(script.charset) && script.fit(bytes) > 0.5)
        .max(Comparator.comparingDouble(script -> script.fit(bytes)))
        .map(script -> Charset.forName(script.charset));
  }

  /** A Western encoding, unless one Eastern language accounts for the letters better. */
  static Charset latin(byte[] sample) {
    Charset western =
        Charset.isSupported(MAC) && sense(sample, Charset.forName(MAC)) > sense(sample, WINDOWS)
            ? Charset.forName(MAC)
            : WINDOWS;
    int[] asWestern = inWords(sample, western);
    double usual =
        WESTERN.stream().mapToDouble(letters -> share(asWestern, letters)).max().orElse(0);
    for (Alphabet alphabet : EASTERN) {
      Charset charset = Charset.forName(alphabet.charset);
      int[] letters = inWords(sample, charset);
      long distinct = IntStream.of(letters).distinct().count();
      double fit = share(letters, alphabet.letters);
      if (fit > Math.max(0.9, usual) && (distinct >= ENOUGH || (distinct > 2 && usual < 0.5))) {
        return charset;
      }
    }
    return western;
  }

  private static IntStream beyondAscii(String text) {
    return text.chars().filter(c -> c > 0x7f);
  }

  /** The characters beyond ASCII that stand beside a letter, other than punctuation. */
  private static int[] inWords(byte[] sample, Charset charset) {
    String text = " " + new String(sample, charset) + " ";
    return IntStream.range(1, text.length() - 1)
        .filter(i -> text.charAt(i) > 0x7f && USUAL_SIGNS.indexOf(text.charAt(i)) < 0)
        .filter(
            i -> Character.isLetter(text.charAt(i - 1)) || Character.isLetter(text.charAt(i + 1)))
        .map(text::charAt)
        .toArray();
  }

  private static double share(int[] characters, String letters) {
    return IntStream.of(characters)
        .map(c -> letters.indexOf(c) >= 0 || letters.indexOf(Character.toLowerCase(c)) >= 0 ? 1 : 0)
        .average()
        .orElse(0);
  }

  /** Scores each character beyond ASCII by how well it sits between its neighbours. */
  private static int sense(byte[] bytes, Charset charset) {
    String text = " " + new String(bytes, charset) + " ";
    int score = 0;
    for (int i = 1; i < text.length() - 1; i++) {
      char c = text.charAt(i);
      if (c < 0x80) {
        continue;
      }
      char before = text.charAt(i - 1);
      char after = text.charAt(i + 1);
      boolean inWord = Character.isLetter(before) && Character.isLetter(after);
      if (c == 0xfffd) {
        score -= 10;
      } else if (c >= 0xc0 && c <= 0xff && Character.isLowerCase(c)) {
        score += Character.isLetter(before) || Character.isLetter(after) ? 2 : 0;
      } else if (Character.isUpperCase(c)) {
        score +=
            Character.isLowerCase(before) ? -2 : Character.isLetter(after) && c <= 0xff ? 2 : 0;
      } else if (USUAL_SIGNS.indexOf(c) >= 0) {
        score += !inWord || c == 0xa0 || (c == '’' && "stdlmrv".indexOf(after) >= 0) ? 2 : 0;
      } else {
        score--;
      }
    }
    return score;
  }
}

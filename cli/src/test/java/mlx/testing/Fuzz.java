package mlx.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import mlx.runtime.common.Json;

/**
 * Seeded mutations of an input, for the {@code *FuzzTest} classes. The system property {@code
 * mlx.fuzz.rounds} multiplies the number of rounds, and {@code mlx.fuzz.seed} gives other ones.
 */
public final class Fuzz {
  private static final int ROUNDS = Integer.getInteger("mlx.fuzz.rounds", 1);
  private static final long SEED = Long.getLong("mlx.fuzz.seed", 0);

  /** Far more than any round needs, so that only one that never ends exceeds it. */
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  private static final byte[] EDGE_BYTES = {0, 1, 0x7f, (byte) 0x80, (byte) 0xfe, (byte) 0xff};
  private static final Pattern JAVA_TEXT =
      Pattern.compile("internal error|\\n\\s+at [\\w.$]+\\(|\\bjava\\.\\w+\\.\\w+|\\wException\\b");

  private static final List<String> ODD_JSON =
      List.of(
          "null [] {} [null] [[]] [1] [\"a\",\"a\"] true -1 0 0.5 1 2 1e300 1e400 2147483647 9223372036854775807 \"\" \"a\" \"(\" \"text\" \"number\" \"date\" \"sparse\" \"other\""
              .split(" "));

  private final Random random;

  private Fuzz(long seed) {
    random = new Random(seed);
  }

  /** Runs rounds that each have a seed of their own, and says which one failed. */
  public static void rounds(int usual, Consumer<Fuzz> round) {
    Random seeds = new Random(SEED);
    for (int i = 0; i < usual * ROUNDS; i++) {
      Fuzz fuzz = new Fuzz(seeds.nextLong());
      try {
        assertTimeoutPreemptively(PATIENCE, () -> round.accept(fuzz));
      } catch (AssertionError | RuntimeException e) {
        throw new AssertionError(
            "round %d of mlx.fuzz.seed=%d: %s".formatted(i, SEED, e.getMessage()), e);
      }
    }
  }

  /** Asserts that a command gave a result, or refused with status 2 or 3 and in its own words. */
  public static Result endsCleanly(Result result) {
    assertTrue(Set.of(0, 2, 3).contains(result.status()), result::toString);
    assertFalse(JAVA_TEXT.matcher(result.err()).find(), result::toString);
    return result;
  }

  public Random random() {
    return random;
  }

  public <T> T oneOf(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  /** A copy with a few bytes changed, and at times a stretch cut or repeated. */
  public byte[] mutate(byte[] input) {
    byte[] bytes = input.clone();
    for (int left = 1 + random.nextInt(4); left > 0 && bytes.length > 0; left--) {
      int at = random.nextInt(bytes.length);
      switch (random.nextInt(6)) {
        case 0, 1 -> bytes[at] ^= (byte) (1 << random.nextInt(Byte.SIZE));
        case 2 -> bytes[at] = (byte) random.nextInt();
        case 3, 4 -> bytes[at] = EDGE_BYTES[random.nextInt(EDGE_BYTES.length)];
        default -> bytes = reshape(new String(bytes, ISO_8859_1), at).getBytes(ISO_8859_1);
      }
    }
    return bytes;
  }

  /** A copy with a few of the language's tokens put in, and stretches cut or repeated. */
  public String mutate(String input, List<String> tokens) {
    String text = input;
    for (int left = 1 + random.nextInt(4); left > 0; left--) {
      int at = random.nextInt(text.length() + 1);
      int end = Math.min(text.length(), at + random.nextInt(3));
      text =
          random.nextInt(3) == 0
              ? reshape(text, at)
              : text.substring(0, at) + oneOf(tokens) + text.substring(end);
    }
    return text;
  }

  /** A copy in which one node, at any depth, is removed, repeated or given another value. */
  public JsonNode mutate(JsonNode input) {
    JsonNode copy = input.deepCopy();
    JsonNode parent = copy;
    int at = random.nextInt(parent.size());
    while (!child(parent, at).isEmpty() && random.nextInt(12) > 0) {
      parent = child(parent, at);
      at = random.nextInt(parent.size());
    }
    String key = parent.isObject() ? parent.propertyStream().toList().get(at).getKey() : "";
    // What stands under the same key elsewhere gets past more checks than an odd value does.
    List<JsonNode> alike =
        parent.isObject() ? input.findValues(key) : parent.valueStream().toList();
    JsonNode value =
        random.nextInt(3) == 0 ? oneOf(alike).deepCopy() : Json.parse(oneOf(ODD_JSON), "odd");
    int change = random.nextInt(6);
    if (parent instanceof ObjectNode object) {
      object.set(key, value);
      object.remove(change == 0 ? List.of(key) : List.of());
    } else if (change == 0) {
      ((ArrayNode) parent).remove(at);
    } else if (change == 1) {
      ((ArrayNode) parent).insert(at, value);
    } else {
      ((ArrayNode) parent).set(at, value);
    }
    return copy;
  }

  private static JsonNode child(JsonNode parent, int position) {
    return parent.valueStream().skip(position).findFirst().orElseThrow();
  }

  private String reshape(String text, int at) {
    int end = Math.min(text.length(), at + 1 + random.nextInt(16));
    String stretch = text.substring(at, end);
    return text.substring(0, at)
        + switch (random.nextInt(8)) {
          case 0 -> "";
          case 1 -> stretch.repeat(1 + random.nextInt(200)) + text.substring(end);
          case 2, 3, 4 -> stretch + text.substring(at);
          default -> text.substring(end);
        };
  }
}

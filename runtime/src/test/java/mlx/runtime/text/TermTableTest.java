package mlx.runtime.text;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TermTableTest {
  @Test
  void countsAsAMapDoesWhateverTheLengthsAndGroups() {
    Random random = new Random(4);
    List<TermTable> halves = List.of(new TermTable(), new TermTable());
    Map<String, Long> expected = new HashMap<>();
    for (int i = 0; i < 30_000; i++) {
      // Terms share long beginnings, and may end in the zero bytes that pad a short one.
      byte[] text = new byte[random.nextInt(24)];
      IntStream.range(text.length * 2 / 3, text.length)
          .forEach(at -> text[at] = (byte) random.nextInt(3));
      int group = random.nextInt(3);
      int length = random.nextBoolean() ? text.length : random.nextInt(text.length + 1);
      TermTable half = halves.get(i % 2);
      half.increase(half.intern(group, text, 0, length), 1);
      expected.merge(group + new String(text, 0, length, StandardCharsets.UTF_8), 1L, Long::sum);
    }

    TermTable table = halves.get(0).add(halves.get(1)).commonest(Integer.MAX_VALUE, 1);

    Map<String, Long> found = new HashMap<>();
    for (int term = 0; term < table.size(); term++) {
      found.put(table.group(term) + table.text(term), table.count(term));
      assertEquals(
          term, table.find(table.group(term), table.bytes(term), 0, table.bytes(term).length));
    }
    assertEquals(expected, found);
    assertEquals(expected.size(), table.size());
  }
}

package mlx.engine;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.testing.Engines;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

class HandoverTest {
  private static final List<Integer> NUMBERS = IntStream.range(0, 1000).boxed().toList();

  private Engine engine;
  private JavaRDD<Integer> numbers;

  @BeforeEach
  void spreadTheNumbers(@TempDir Path dir) {
    engine = Engines.quiet(dir);
    numbers = new JavaSparkContext(engine.spark().sparkContext()).parallelize(NUMBERS, 7);
  }

  @AfterEach
  void close() {
    engine.close();
    engine.context().close();
  }

  @Test
  @Timeout(120)
  void streamsThatWereLeftEarlyHoldNoSlotFromTheNext() {
    for (int slot = 0; slot < numbers.context().defaultParallelism(); slot++) {
      try (Stream<Integer> items = Handover.stream(numbers)) {
        assertEquals(List.of(0, 1), items.limit(2).toList());
      }
    }
    try (Stream<Integer> items = Handover.stream(numbers)) {
      assertEquals(NUMBERS, items.toList());
    }
  }

  @Test
  void aTasksFailureIsThrownOnClosing() {
    Stream<Integer> items = Handover.stream(numbers.map(number -> 1 / (500 - number)));

    assertEquals(500, items.toList().size());
    Exception thrown = assertThrows(IllegalStateException.class, items::close);
    assertTrue(thrown.getMessage().contains("by zero"), thrown::toString);
  }
}

package mlx.spark;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;

/** Splits by a key must not change with Spark's version. */
class HashesTest {
  @Test
  void givesXxHashsPublishedValues() {
    assertEquals(0xef46db3751d8e999L, Hashes.of("", 0));
    assertEquals(0x44bc2cf5ad770999L, Hashes.of("abc", 0));
  }
}

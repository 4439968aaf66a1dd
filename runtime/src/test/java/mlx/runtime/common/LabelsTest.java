package mlx.runtime.common;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

class LabelsTest {
  @Test
  void aBriefNumberHasAnExponentOnlyIfItIsHugeOrTiny() {
    assertEquals(
        List.of("40", "-1200", "12345680", "123456789", "0.3", "0.0000005", "1.5E-9", "1E+20"),
        DoubleStream.of(
                40.00000001, -1199.99999, 12345678.9, 123456789, 0.1 + 0.2, 5e-7, 1.5e-9, 1e20)
            .mapToObj(Labels::brief)
            .toList());
  }
}

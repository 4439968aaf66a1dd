package mlx.stats;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.junit.jupiter.api.Test;

class MomentsTest {
  @Test
  void weightsCountAsRepeatsEvenWhenTheMeanDwarfsTheSpread() {
    Moments moments = new Moments();
    moments.add(1e9 + 1, 0.75);
    moments.add(1e9 + 5, 0.25);
    moments.add(Double.NaN, 1);
    moments.add(-3, 0);

    assertEquals(
        List.of(1.0, 1e9 + 2, 3.0), List.of(moments.weight(), moments.mean(), moments.variance()));
  }

  @Test
  void onlyZerosAndOnesAreAFlag() {
    Moments moments = new Moments();
    moments.add(0);
    moments.add(1, 0.1);
    assertTrue(moments.isFlag());

    moments.add(0.999);
    assertFalse(moments.isFlag());
  }
}

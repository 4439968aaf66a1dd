package mlx.core;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

class CancellationTest {
  @Test
  void aListenerThatFailsStopsNeitherTheOthersNorTheCaller() {
    Cancellation cancellation = new Cancellation();
    AtomicBoolean told = new AtomicBoolean();
    cancellation.onCancel(
        () -> {
          throw new IllegalStateException("Spark has stopped");
        });
    cancellation.onCancel(() -> told.set(true));

    cancellation.cancel();

    assertTrue(told.get());
  }
}

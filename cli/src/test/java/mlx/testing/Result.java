package mlx.testing;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.charset.StandardCharsets;
import java.util.List;
import mlx.runtime.common.Json;

/** What a command line did: the last stage's output, and every stage's notes. */
public record Result(String command, int status, byte[] bytes, String err) {
  public String out() {
    return new String(bytes, StandardCharsets.UTF_8);
  }

  public List<String> lines() {
    return out().lines().toList();
  }

  public JsonNode json() {
    return Json.parse(out(), toString());
  }

  /** Asserts that standard error holds each fragment. */
  public Result says(String... fragments) {
    for (String fragment : fragments) {
      assertTrue(err.contains(fragment), () -> "expected '" + fragment + "' on stderr of " + this);
    }
    return this;
  }

  /** Asserts that standard error does not hold the fragment. */
  public Result doesNotSay(String fragment) {
    assertFalse(err.contains(fragment), () -> "did not expect '" + fragment + "' from " + this);
    return this;
  }

  public Result exited(int expected) {
    assertEquals(expected, status, this::toString);
    return this;
  }

  @Override
  public String toString() {
    String shown = out().startsWith("PAR1") ? "(Parquet)\n" : out();
    return "$ %s\nstatus %d\nstdout:\n%.2000s\nstderr:\n%s".formatted(command, status, shown, err);
  }
}

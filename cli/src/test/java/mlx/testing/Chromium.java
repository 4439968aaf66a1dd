package mlx.testing;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import mlx.runtime.common.Json;

/** Opens a local page in headless Chromium. The test must declare {@code @Needs("chromium")}. */
public final class Chromium {
  private static final List<String> FLAGS =
      List.of(
          "--headless",
          "--disable-gpu",
          "--disable-quic",
          "--no-first-run",
          "--disable-background-networking",
          "--disable-component-update",
          "--disable-sync",
          "--virtual-time-budget=5000",
          "--dump-dom");

  /** A request shows as a violation where the page's policy stops it, and else as a resource. */
  private static final String PROBE =
      """
      <head><meta charset="utf-8"><script>
      const faults = [];
      addEventListener("securitypolicyviolation", e => faults.push("request: " + e.blockedURI));
      addEventListener("error", e => faults.push("error: " + e.message), true);
      addEventListener("load", () => setTimeout(() => {
        const value = %s;
        performance.getEntriesByType("resource").forEach(e => faults.push("request: " + e.name));
        document.body.dataset.probe = encodeURIComponent(JSON.stringify({value, faults}));
      }, 100));
      </script>""";

  private Chromium() {}

  /** The value of a script on the loaded page, which must have made no request and no error. */
  public static JsonNode evaluate(Path page, String expression)
      throws IOException, InterruptedException {
    Path scratch = Files.createTempDirectory(page.getParent(), "chromium");
    Path probed = scratch.resolve("page.html");
    String probe = PROBE.formatted(expression);
    Files.writeString(probed, Files.readString(page).replace("<head>", probe));
    List<String> command = new ArrayList<>(List.of("chromium"));
    command.addAll(FLAGS);
    if (Files.getAttribute(scratch, "unix:uid").equals(0)) {
      command.add("--no-sandbox");
    }
    command.addAll(List.of("--user-data-dir=" + scratch.resolve("profile"), probed.toUri() + ""));
    Process browser =
        Programs.builder(command)
            .redirectOutput(scratch.resolve("dom").toFile())
            .redirectError(scratch.resolve("log").toFile())
            .start();
    if (!browser.waitFor(3, TimeUnit.MINUTES)) {
      browser.descendants().forEach(ProcessHandle::destroyForcibly);
      browser.destroyForcibly();
    }
    Matcher found =
        Pattern.compile("data-probe=\"([^\"]*)\"")
            .matcher(Files.readString(scratch.resolve("dom")));
    assertTrue(found.find(), "the probe did not run: " + Files.readString(scratch.resolve("log")));
    JsonNode result =
        Json.parse(URLDecoder.decode(found.group(1), StandardCharsets.UTF_8), "probe");
    assertEquals("[]", result.get("faults").toString());
    return result.get("value");
  }
}

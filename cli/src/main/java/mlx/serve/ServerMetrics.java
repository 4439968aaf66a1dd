package mlx.serve;

import io.prometheus.metrics.core.metrics.Counter;
import io.prometheus.metrics.core.metrics.Gauge;
import io.prometheus.metrics.core.metrics.GaugeWithCallback;
import io.prometheus.metrics.core.metrics.Histogram;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.function.IntSupplier;
import java.util.function.Supplier;

/** What a server counts, for Prometheus. No label holds a request's text. */
final class ServerMetrics {
  private final PrometheusRegistry registry = new PrometheusRegistry();

  final Counter requests = counter("mlx_requests_total", "Requests answered.", "route", "status");
  final Histogram seconds =
      Histogram.builder()
          .name("mlx_scoring_seconds")
          .help("The time from a request's last byte to its scores.")
          .classicOnly()
          .classicExponentialUpperBounds(0.0001, 4, 9)
          .withoutExemplars()
          .register(registry);
  final Counter rows = counter("mlx_rows_total", "Rows scored.");
  final Counter problemRows = counter("mlx_problem_rows_total", "Rows scored that had problems.");
  final Counter reloads = counter("mlx_model_reloads_total", "Changes of model.");
  final Counter failedReloads =
      counter("mlx_model_reload_failures_total", "New model files that could not be used.");
  final Gauge stale =
      Gauge.builder()
          .name("mlx_model_stale")
          .help("1 while the file cannot be used, and an older model answers.")
          .withoutExemplars()
          .register(registry);
  final Counter droppedRows = counter("mlx_log_dropped_rows_total", "Rows that the log lacks.");

  private Counter counter(String name, String help, String... labels) {
    return Counter.builder()
        .name(name)
        .help(help)
        .labelNames(labels)
        .withoutExemplars()
        .register(registry);
  }

  /** Adds the gauges that are read when they are asked for. */
  void watch(Supplier<String> checksum, IntSupplier connections) {
    GaugeWithCallback.builder()
        .name("mlx_model")
        .help("The model that answers.")
        .labelNames("sha256")
        .callback(gauge -> gauge.call(1, checksum.get()))
        .register(registry);
    GaugeWithCallback.builder()
        .name("mlx_connections")
        .help("Open connections.")
        .callback(gauge -> gauge.call(connections.getAsInt()))
        .register(registry);
  }

  Reply reply() {
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    try {
      PrometheusTextFormatWriter.create().write(text, registry.scrape());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return Reply.ok(PrometheusTextFormatWriter.CONTENT_TYPE, text.toByteArray());
  }
}

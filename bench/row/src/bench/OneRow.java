package bench;

import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtSession;
import java.io.IOException;
import java.nio.FloatBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import mlx.runtime.Predictor;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** Scores another row each time. mlx gets its text, and ONNX Runtime gets it encoded already. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Warmup(iterations = 4, time = 1)
@Measurement(iterations = 5, time = 1)
@Fork(2)
public class OneRow {
  private static final int ROWS = 4096;

  private final List<Map<String, String>> raw = new ArrayList<>();
  private final List<float[]> encoded = new ArrayList<>();
  private final OrtEnvironment environment = OrtEnvironment.getEnvironment();
  private Predictor predictor;
  private OrtSession session;
  private int next;

  @Setup
  public void load() throws IOException, OrtException {
    predictor = Predictor.load(Path.of("late.mlx"));
    OrtSession.SessionOptions options = new OrtSession.SessionOptions();
    // For one row, its pool of threads only costs time.
    options.setIntraOpNumThreads(1);
    session = environment.createSession("late.onnx", options);
    List<String> texts = Files.readAllLines(Path.of("late.csv"));
    List<String> numbers = Files.readAllLines(Path.of("encoded.csv"));
    String[] names = texts.get(0).split(",");
    for (int r = 0; r < ROWS; r++) {
      int line = 1 + r * (texts.size() / ROWS);
      String[] cells = texts.get(line).split(",");
      raw.add(new HashMap<>());
      for (int c = 0; c < names.length; c++) {
        raw.get(r).put(names[c], cells[c]);
      }
      cells = numbers.get(line).split(",");
      encoded.add(new float[cells.length]);
      for (int c = 0; c < cells.length; c++) {
        encoded.get(r)[c] = Float.parseFloat(cells[c]);
      }
    }
  }

  @Benchmark
  public double mlx() {
    return predictor.predict(raw.get(next++ % ROWS)).probability("true");
  }

  @Benchmark
  public float onnx() throws OrtException {
    float[] row = encoded.get(next++ % ROWS);
    long[] shape = {1, row.length};
    try (OnnxTensor input = OnnxTensor.createTensor(environment, FloatBuffer.wrap(row), shape);
        OrtSession.Result result = session.run(Map.of("X", input))) {
      return ((OnnxTensor) result.get(1)).getFloatBuffer().get(1);
    }
  }
}

package mlx.export;

import mlx.runtime.common.MlxException;

/** Something that no ONNX graph states exactly. Whoever knows its place turns it into an error. */
final class Inexpressible extends RuntimeException {
  /** {@code what} ends the sentence "ONNX cannot express ...". */
  Inexpressible(String what) {
    super("ONNX cannot express " + what);
  }

  /** The error for a step or a feature that needs it. */
  MlxException at(String place) {
    return MlxException.badData(
            place + ": " + getMessage(),
            "Add --prepared, and give the graph the prepared columns; or use mlx serve.")
        .causedBy(this);
  }
}

package mlx.client;

import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Does for a server what only the caller's process can: reads and writes its streams. */
final class Relay {
  /** Each stream's copy, kept open so that a second try has it even after the file is swept. */
  private final Map<String, InputStream> spools = new HashMap<>();

  private boolean repeatable = true;

  /** Whether the command has had no effect, and has lost no input. */
  boolean isRepeatable() {
    return repeatable;
  }

  /** Carries out a call and answers it. */
  void answer(Wire.WireFrame call, Wire wire) throws IOException {
    try {
      perform(call);
    } catch (IOException e) {
      repeatable = false;
      wire.send(FrameType.FAILED, List.of(reason(e)));
      return;
    }
    wire.send(FrameType.DONE, List.of());
  }

  private void perform(Wire.WireFrame call) throws IOException {
    FrameType type = call.type();
    if (type == FrameType.SPOOL) {
      spool(call.words().get(0), call.words().get(1));
      return;
    }
    repeatable = false;
    if (type == FrameType.OUT) {
      Streams.OUT.write(call.body());
    } else if (type == FrameType.DELIVER) {
      Streams.write(Path.of(call.words().get(0)), call.words().get(1));
    }
  }

  private void spool(String device, String file) throws IOException {
    try (OutputStream out = new FileOutputStream(file)) {
      InputStream earlier = spools.put(device, new FileInputStream(file));
      if (earlier == null) {
        Streams.read(device, out);
      } else {
        try (earlier) {
          Streams.copy(earlier, out);
        }
      }
    }
  }

  private static String reason(IOException e) {
    if (e instanceof NoSuchFileException) {
      return "no such file or directory";
    }
    if (e instanceof AccessDeniedException) {
      return "permission denied";
    }
    return String.valueOf(e instanceof FileSystemException f ? f.getReason() : e.getMessage());
  }
}

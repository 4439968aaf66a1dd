package mlx.server;

import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.function.Consumer;
import mlx.core.Scratch;
import mlx.runtime.common.ExitStatus;
import mlx.runtime.common.MlxException;

/**
 * What a process that runs commands sets up once: its temporary directory and its handler for
 * running out of memory.
 */
public final class Jvm {
  private final Scratch temporary;

  private Jvm(Scratch temporary) {
    this.temporary = temporary;
  }

  /**
   * Prepares this JVM.
   *
   * @param onOutOfMemory called when a background thread runs out of memory, just before the JVM
   *     halts
   */
  public static Jvm initialise(Consumer<MlxException> onOutOfMemory) {
    // Libraries print now and then, and standard output may be carrying a table.
    PrintStream discard = new PrintStream(OutputStream.nullOutputStream());
    System.setOut(discard);
    System.setErr(discard);
    Jvm jvm = new Jvm(Scratch.adopt(Path.of(System.getProperty("java.io.tmpdir"))));
    MlxException outOfMemory = MlxException.outOfMemory();
    Thread.setDefaultUncaughtExceptionHandler(
        (thread, thrown) -> {
          // Spark would wait for ever on a job whose scheduler has died.
          if (thrown instanceof OutOfMemoryError) {
            try {
              onOutOfMemory.accept(outOfMemory);
              jvm.cleanUp();
            } finally {
              Runtime.getRuntime().halt(ExitStatus.FAILURE.code());
            }
          }
        });
    return jvm;
  }

  /** Removes Spark's spill and the native libraries that were unpacked. */
  public void cleanUp() {
    temporary.close();
  }
}

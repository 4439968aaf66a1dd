package mlx.runtime.common;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.Objects;

/**
 * A failure that the user can fix, reported without a stack trace. The problem starts with its
 * place ({@code "a.csv, line 7: 3 fields, expected 4"}); the remedy is a sentence.
 */
public final class MlxException extends RuntimeException {
  private final ExitStatus status;
  private final String remedy;

  private MlxException(ExitStatus status, String problem, String remedy) {
    super(problem);
    this.status = status;
    this.remedy = remedy;
  }

  /** The command line is wrong whatever the data. */
  public static MlxException usage(String problem, String remedy) {
    return new MlxException(ExitStatus.USAGE, problem, remedy);
  }

  /** The input is malformed, or lacks what the command needs, such as a named column. */
  public static MlxException badData(String problem, String remedy) {
    return new MlxException(ExitStatus.BAD_DATA, problem, remedy);
  }

  /** The machine is at fault: a missing file, a full disk, an absent library. */
  public static MlxException failure(String problem, String remedy) {
    return new MlxException(ExitStatus.FAILURE, problem, remedy);
  }

  /** A requirement that the user set was not met. */
  public static MlxException gateFailed(String problem, String remedy) {
    return new MlxException(ExitStatus.GATE_FAILED, problem, remedy);
  }

  /** The caller went away or pressed Ctrl-C. */
  public static MlxException interrupted() {
    return new MlxException(ExitStatus.INTERRUPTED, "interrupted", "");
  }

  /** The heap is too small for the work. */
  public static MlxException outOfMemory() {
    long megabytes = Runtime.getRuntime().maxMemory() >> 20;
    return failure(
        "out of memory, with a heap of " + megabytes + " MB",
        "Give it more, as in MLX_MEMORY=" + (megabytes / 512 + 1) + "g, or work on a sample.");
  }

  /** A file that could not be read, under the name that the user gave it. */
  public static MlxException cannotRead(String name, IOException cause) {
    return failure(name + ": cannot read: " + reason(cause), "Check the name and its permissions.")
        .causedBy(cause);
  }

  /** A file that could not be written, under the name that the user gave it. */
  public static MlxException cannotWrite(String name, IOException cause) {
    return failure(
            name + ": cannot write: " + reason(cause),
            "Check that the directory exists, is writable and has room.")
        .causedBy(cause);
  }

  public static String reason(IOException cause) {
    if (cause instanceof NoSuchFileException) {
      return "no such file or directory";
    }
    if (cause instanceof AccessDeniedException) {
      return "permission denied";
    }
    String reason = cause instanceof FileSystemException e ? e.getReason() : cause.getMessage();
    return Objects.requireNonNullElse(reason, cause.getClass().getSimpleName());
  }

  /** Keeps the underlying exception, for {@code -v}. */
  public MlxException causedBy(Throwable cause) {
    initCause(cause);
    return this;
  }

  public ExitStatus status() {
    return status;
  }

  /** The place and the cause. */
  public String problem() {
    return Objects.requireNonNull(getMessage());
  }

  /** What to do about it; may be empty. */
  public String remedy() {
    return remedy;
  }
}

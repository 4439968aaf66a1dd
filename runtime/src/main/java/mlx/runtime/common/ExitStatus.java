package mlx.runtime.common;

/** How a command ended, as scripts see it. */
public enum ExitStatus {
  DONE(0),
  FAILURE(1),
  USAGE(2),
  BAD_DATA(3),
  GATE_FAILED(4),
  INTERRUPTED(130);

  private final int code;

  ExitStatus(int code) {
    this.code = code;
  }

  /** The number that the process exits with. */
  public int code() {
    return code;
  }
}

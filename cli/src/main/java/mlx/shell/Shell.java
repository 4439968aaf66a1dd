package mlx.shell;

import mlx.client.Request;

/** The interactive session. */
public final class Shell {
  private Shell() {}

  /** Reads and runs lines until the end of input, and returns the last exit status. */
  public static int run(Request request) {
    throw mlx.core.MlxException.failure("the shell is not built yet", "");
  }
}

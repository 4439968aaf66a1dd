package mlx.testing;

import java.nio.file.Path;
import java.util.Map;
import mlx.core.Version;

/**
 * The mlx that every launcher test runs: the release archive, installed once, with the unpacked
 * archive then removed. {@code -Dmlx.prefix} names one to use instead.
 */
public final class Installation {
  /** A directory for this run, which any user may enter. */
  public static final Path ROOT = Programs.ROOT;

  public static final Path RELEASE =
      Data.ROOT.resolve("cli/target/mlx-" + Version.number() + ".tar.gz");

  /** The runtime directory of the server that tests share. */
  static final Path RUNTIME = ROOT.resolve("run");

  public static final Path PREFIX = install();

  private Installation() {}

  private static Path install() {
    String given = System.getProperty("mlx.prefix");
    if (given != null) {
      return Path.of(given);
    }
    Path prefix = ROOT.resolve("prefix");
    Sh.execute(
            ROOT,
            Map.of("RELEASE", RELEASE.toString(), "PREFIX", prefix.toString()),
            """
            tar xzf "$RELEASE"
            mlx-*/install.sh --prefix "$PREFIX"
            rm -r mlx-*
            """)
        .exited(0)
        .doesNotSay("failed");
    return prefix;
  }
}

package mlx.client;

import java.io.File;
import java.nio.file.Path;

/** What {@code bin/mlx} found out and Java cannot, passed as system properties. */
public final class Launcher {
  private Launcher() {}

  /** The launcher itself. */
  public static Path script() {
    return home().resolve("bin/mlx");
  }

  /** The jar that holds this build. */
  public static Path jar() {
    return home().resolve("lib/mlx.jar");
  }

  /** Tells this build from any other that was or will be installed in its place. */
  public static String build() {
    File jar = jar().toFile();
    return jar + " " + jar.length() + " " + jar.lastModified();
  }

  static int userId() {
    return Integer.parseUnsignedInt(property("uid"));
  }

  static String property(String name) {
    String value = System.getProperty("mlx." + name);
    if (value == null) {
      throw new IllegalStateException("mlx must be started by its launcher, bin/mlx");
    }
    return value;
  }

  private static Path home() {
    return Path.of(property("home"));
  }
}

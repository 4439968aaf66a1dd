package mlx.core;

/**
 * Which of the caller's streams are terminals.
 *
 * @param width the terminal's columns, or 80 without one
 */
public record Terminal(boolean in, boolean out, boolean err, int width) {
  /** A pipe, a file or cron. */
  public static final Terminal NONE = new Terminal(false, false, false, 80);
}

package mlx.table.read;

/** A field to name in a message, with its file and line. */
public record Example(String text, String place) {
  private static final int LONGEST = 40;

  /** The start of a value, in quotes. */
  public static String quote(String text) {
    return "'" + (text.length() > LONGEST ? text.substring(0, LONGEST) + "..." : text) + "'";
  }

  @Override
  public String toString() {
    return quote(text) + " (" + place + ")";
  }
}

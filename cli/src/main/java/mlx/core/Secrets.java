package mlx.core;

import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Keeps the passwords in URLs and settings out of whatever mlx prints or stores. */
public final class Secrets {
  /**
   * What follows a colon in a URL's authority, unless it is a port. A password may hold anything,
   * since people do not escape it, and so runs to the last {@code @} that a host can follow.
   */
  public static final String PASSWORD_AND_AT =
      "(?!\\d+(?:[,;:\\s'\"]|$|/[^@?#\\s]*(?:[?#\\s]|$))(?![^\\s/]*@))"
          + "((?:(?!://|\\?\\w+=).){0,500}(?=@[\\w.:\\[\\]-]*/)|[^@\\n]*(?:@[^\\s?]*)?)@";

  private static final String HIDDEN = "***";

  /** Apart, since a command with no URL in it need not wait for them to compile. */
  private static final class SecretPatterns {
    private static final String KEY = "[\\w.-]{0,40}(?:password|passwd|pwd|secret|token)\\w{0,20}=";

    /** Each keeps its first group and hides its second. */
    static final List<Pattern> ALL =
        Stream.of(
                "([?&]"
                    + KEY
                    + ")(?!\\*\\*\\*)([^&\\n]*?(?=#[^#&\\s]*(?:\\s[^&#\\n]*)?(?:\\n|$))|[^&\\n]*)",
                "([;:]"
                    + KEY
                    + ")(?!\\*\\*\\*)(\\{[^}]*}|[^;\\n]*?(?=#[^#;\\s]*(?:\\s[^;#\\n]*)?(?:\\n|$))|[^;\\n]*)",
                "(://[^:/\\[\\s]*:)(?!\\*\\*\\*@)" + PASSWORD_AND_AT,
                "(jdbc:oracle:\\w+:[^/@\\s]+/)(\\S*)@",
                "(\\b(?:PGPASSWORD|MLX_DB_PASSWORD)=)((?:'[^']*'|\"[^\"]*\"|\\\\.|[^\\s;])++)")
            .map(regex -> Pattern.compile(regex, Pattern.CASE_INSENSITIVE))
            .toList();
  }

  private Secrets() {}

  /** The text with stars for each database's password. In doubt it hides too much. */
  public static String hide(String text) {
    String lower = text.toLowerCase(Locale.ROOT);
    if (!lower.contains("postgres")
        && !lower.contains("sql://")
        && !lower.contains("jdbc:")
        && !text.contains("PASSWORD=")) {
      return text;
    }
    String hidden = text;
    for (Pattern pattern : SecretPatterns.ALL) {
      hidden =
          pattern
              .matcher(hidden)
              .replaceAll(found -> "$1" + HIDDEN + (found.end() > found.end(2) ? "@" : ""));
    }
    return hidden;
  }
}

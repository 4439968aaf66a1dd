package mlx.runtime.feature;

import java.util.Locale;

/** What a model predicts: a class or a number. */
public enum Task {
  CLASSIFY,
  REGRESS;

  /** The name in options and JSON. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}

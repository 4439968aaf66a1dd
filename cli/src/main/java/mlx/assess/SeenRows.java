package mlx.assess;

import java.util.Locale;
import java.util.Optional;

/** Whether a model has learned from some of the rows that it is judged on. */
enum SeenRows {
  NONE,
  TRAINED,
  CALIBRATED;

  static SeenRows of(boolean trained, boolean calibrated) {
    return trained ? TRAINED : calibrated ? CALIBRATED : NONE;
  }

  Optional<String> warning(String table, String model) {
    return this == NONE
        ? Optional.empty()
        : Optional.of(
            "%s holds rows that %s was %s on, so the metrics flatter it; judge it on held-out rows"
                .formatted(table, model, this));
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}

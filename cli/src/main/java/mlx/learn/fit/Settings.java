package mlx.learn.fit;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import mlx.runtime.common.Json;
import org.jspecify.annotations.Nullable;

/** One point in the space of a learner's options. Every value in it has been checked. */
public final class Settings {
  public static final Settings NONE = new Settings(new EnumMap<>(Setting.class));

  private final Map<Setting, String> values;

  private Settings(Map<Setting, String> values) {
    this.values = Collections.unmodifiableMap(values);
  }

  /** These settings with one changed; a null value changes nothing. */
  public Settings with(Setting setting, @Nullable Object value) {
    if (value == null) {
      return this;
    }
    Map<Setting, String> changed = new EnumMap<>(Setting.class);
    changed.putAll(values);
    changed.put(setting, setting.checked(value.toString()));
    return new Settings(changed);
  }

  /** These settings with a default for one. */
  public Settings orElse(Setting setting, Object value) {
    return has(setting) ? this : with(setting, value);
  }

  public Set<Setting> given() {
    return values.keySet();
  }

  public boolean has(Setting setting) {
    return values.containsKey(setting);
  }

  public boolean is(Setting setting, String value) {
    return value.equals(values.get(setting));
  }

  String text(Setting setting) {
    return Objects.requireNonNull(values.get(setting), setting::toString);
  }

  public int whole(Setting setting) {
    return Integer.parseInt(text(setting));
  }

  public double number(Setting setting) {
    return Double.parseDouble(text(setting));
  }

  public List<Integer> widths(Setting setting) {
    return Arrays.stream(text(setting).split(",", -1)).map(Integer::valueOf).toList();
  }

  /** The settings as a card stores them. */
  public ObjectNode toJson() {
    ObjectNode json = Json.object();
    for (Setting setting : values.keySet()) {
      String key = setting.toString().replace('-', '_');
      switch (setting) {
        case ENGINE, HIDDEN -> json.put(key, text(setting));
        case PENALTY, L1_RATIO, RATE, SMOOTHING -> json.put(key, number(setting));
        default -> json.put(key, whole(setting));
      }
    }
    return json;
  }
}

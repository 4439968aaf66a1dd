package mlx.client;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A command line, and all that it may know of the process that typed it.
 *
 * @param terminals the descriptors that are terminals, as digits: "012" for all three
 */
public record Request(
    List<String> arguments,
    String directory,
    Map<String, String> environment,
    String terminals,
    int width,
    int umask) {
  private static final int FIXED_WORDS = 5;

  /** The request of this process. */
  public static Request here(List<String> arguments) {
    Map<String, String> environment = new HashMap<>(System.getenv());
    // The launcher replaced LC_ALL so that Java reads file names as UTF-8.
    environment.put("LC_ALL", Launcher.property("locale"));
    environment.remove("LC_ALL", "");
    return new Request(
        arguments,
        System.getProperty("user.dir", "/"),
        environment,
        Launcher.property("terminals"),
        Integer.parseInt(Launcher.property("width")),
        Integer.parseInt(Launcher.property("umask"), 8));
  }

  /** The inverse of {@link #words}. */
  public static Request of(List<String> words) {
    int end = FIXED_WORDS + Integer.parseInt(words.get(4));
    Map<String, String> environment = new HashMap<>();
    for (int i = end; i < words.size(); i += 2) {
      environment.put(words.get(i), words.get(i + 1));
    }
    return new Request(
        words.subList(FIXED_WORDS, end),
        words.get(0),
        environment,
        words.get(1),
        Integer.parseInt(words.get(2)),
        Integer.parseInt(words.get(3)));
  }

  /** The request as it is sent. */
  List<String> words() {
    List<String> words = new ArrayList<>();
    words.add(directory);
    words.add(terminals);
    words.add(Integer.toString(width));
    words.add(Integer.toString(umask));
    words.add(Integer.toString(arguments.size()));
    words.addAll(arguments);
    for (Map.Entry<String, String> variable : environment.entrySet()) {
      words.add(variable.getKey());
      words.add(variable.getValue());
    }
    return words;
  }

  /** An environment variable; empty if it is not set. */
  String setting(String name) {
    return environment.getOrDefault(name, "");
  }
}

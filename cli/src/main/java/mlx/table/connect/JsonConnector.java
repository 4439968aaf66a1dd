package mlx.table.connect;

import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import mlx.table.infer.Survey;
import mlx.table.json.JsonFile;
import mlx.table.read.ReadOptions;

/** JSON Lines and arrays of objects, unless the user gave a delimiter. */
final class JsonConnector implements Connector {
  private static final Pattern START =
      Pattern.compile("\\s*+(\\{\\s*+[\"}]|\\[\\s*+(\\{|]\\s*+$))");

  @Override
  public Optional<OpenedInput> open(FileProbe file) {
    ReadOptions options = file.options();
    if (options.layout().delimiter() != null
        || file.isBinary()
        || !START.matcher(file.text()).lookingAt()) {
      return Optional.empty();
    }
    JsonFile json = new JsonFile(file.context(), file.input(), options, file.charset());
    return file.survey(room -> new Survey(json, options, room));
  }

  @Override
  public Set<String> extensions() {
    return Set.of("json", "jsonl", "ndjson");
  }
}

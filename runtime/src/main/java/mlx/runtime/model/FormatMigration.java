package mlx.runtime.model;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import mlx.runtime.scorer.BayesScorer;
import mlx.runtime.scorer.Link;

/** Brings the JSON of a model of format 1 up to format 2, without changing any score. */
final class FormatMigration {
  private FormatMigration() {}

  static void fromFormat1(ObjectNode manifest) {
    manifest.put("combiner", ModelFile.Combiner.MEAN.toString());
    Set<String> complete = new HashSet<>();
    for (JsonNode column : manifest.path("profile").path("columns")) {
      if (column.path("missing").asDouble(1) == 0) {
        complete.add(column.path("column").asText());
      }
    }
    for (ObjectNode member : objects(manifest.path("members"))) {
      JsonNode scorer = member.path("scorer");
      member.put("format", 1);
      member.put("objective", objective(scorer));
      for (ObjectNode feature : objects(member.path("features"))) {
        feature.put("had_missing", !complete.contains(feature.path("column").asText()));
      }
      for (JsonNode term : scorer.path("design").path("terms")) {
        objects(term.path("factors")).forEach(factor -> factor.putArray("shares"));
      }
    }
  }

  private static String objective(JsonNode scorer) {
    if (scorer.path("kind").asText().equals("bayes")) {
      return BayesScorer.OBJECTIVE;
    }
    return Stream.of(Link.values())
        .filter(link -> link.toString().equals(scorer.path("link").asText()))
        .findFirst()
        .orElse(Link.SOFTMAX)
        .objective();
  }

  private static List<ObjectNode> objects(JsonNode array) {
    return array.valueStream().filter(JsonNode::isObject).map(ObjectNode.class::cast).toList();
  }
}

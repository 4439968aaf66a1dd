package mlx.serve;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import mlx.runtime.common.Json;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.table.Limits;
import mlx.table.Names;
import mlx.table.json.JsonFile;
import org.jspecify.annotations.Nullable;

/** Rows in JSON: bare, or in the envelopes of MLflow's protocol. */
final class JsonRows {

  /** A long key above many short ones would be copied into each of their dotted names. */
  private static final int LONGEST_NAME = 1_000;

  private static final String SPLIT = "dataframe_split";
  private static final List<String> ENVELOPES =
      List.of("dataframe_records", SPLIT, "instances", "inputs");

  /** It takes Python's NaN, and keeps a number's digits, since a level may be spelt 1.50. */
  private static final ObjectMapper MAPPER =
      JsonMapper.builder(
              JsonFactory.builder()
                  .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
                  .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
                  .enable(JsonWriteFeature.COMBINE_UNICODE_SURROGATES_IN_UTF8)
                  .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
                  .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                  .streamReadConstraints(
                      StreamReadConstraints.builder()
                          .maxNestingDepth(Limits.NESTING)
                          .maxStringLength(Limits.RECORD_BYTES)
                          .maxTokenCount(RawRows.MOST_PARTS)
                          .build())
                  .build())
          .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
          .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
          .build();

  private final RowScorer scorer;
  private final int most;
  private final String place;

  /** A reader for this model, which makes no more than {@code most} rows. */
  JsonRows(RowScorer scorer, int most, String place) {
    this.scorer = scorer;
    this.most = most;
    this.place = place;
  }

  /** The one value that the text must hold. */
  static JsonNode parse(byte[] text, String place) {
    try (JsonParser parser = MAPPER.createParser(text)) {
      JsonNode value = MAPPER.readTree(parser);
      if (value == null) {
        throw MlxException.badData(place + " is empty", "Send a JSON object.");
      } else if (parser.nextToken() != null) {
        throw new JsonParseException(parser, "more follows the first value");
      }
      return value;
    } catch (StreamConstraintsException e) {
      String limit = e.getOriginalMessage().replaceFirst(", from `.*", ")");
      throw MlxException.badData(place + ": " + limit, "Send less, or flatter, data.").causedBy(e);
    } catch (IOException | NumberFormatException e) {
      String problem =
          e instanceof JsonProcessingException json
              ? JsonFile.problem(json)
              : "malformed JSON: "
                  + (e instanceof IOException ? "not UTF-8" : "a number is out of range");
      throw MlxException.badData(place + ": " + Words.shorten(problem), "Send valid JSON in UTF-8.")
          .causedBy(e);
    }
  }

  /** The value as a line of UTF-8. */
  static byte[] line(JsonNode value) {
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    try {
      MAPPER.writeValue(text, value);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    text.write('\n');
    return text.toByteArray();
  }

  /** The object as a row, in which nested objects become dotted columns, as they do in a file. */
  static ObjectNode row(JsonNode object, String place) {
    if (!object.isObject()) {
      throw MlxException.badData(
          place + " is not a JSON object", "Give each row as {\"column\": value}.");
    }
    ObjectNode row = Json.object();
    flatten(object, "", row, place);
    return row;
  }

  private static void flatten(JsonNode object, String prefix, ObjectNode row, String place) {
    for (Map.Entry<String, JsonNode> member : object.properties()) {
      String name = prefix.isEmpty() ? member.getKey() : prefix + member.getKey();
      if (name.length() > LONGEST_NAME) {
        throw Limits.exceeded(
            place, "a column's name of more than " + Words.count(LONGEST_NAME, "character"), "");
      } else if (member.getValue().isObject()) {
        flatten(member.getValue(), name + ".", row, place);
      } else if (row.replace(name, member.getValue()) != null) {
        throw MlxException.badData(
            place + ": the key " + Words.quote(name) + " occurs twice", "Give it once.");
      }
    }
  }

  /** The keys of the body that hold its rows. A column of the model's is never one. */
  List<String> envelopes(JsonNode body) {
    return ENVELOPES.stream()
        .filter(key -> body.path(key).isContainerNode() && !scorer.inputs().contains(key))
        .toList();
  }

  /** The rows of a request's body. */
  RawRows of(JsonNode body) {
    List<String> keys = envelopes(body);
    if (keys.size() > 1) {
      throw MlxException.badData(place + " has " + String.join(" and ", keys), "Give one of them.");
    }
    JsonNode content = keys.isEmpty() ? body : body.get(keys.get(0));
    List<ObjectNode> rows;
    if (keys.contains(SPLIT)) {
      rows = split(content);
    } else if (content.isArray()) {
      rows = list(content, null);
    } else if (!keys.isEmpty()
        && !content.isEmpty()
        && content.valueStream().allMatch(JsonNode::isArray)) {
      rows = columns(content);
    } else {
      rows = List.of(row(content, place));
    }
    return new RawRows(rows, RawRows.JSON);
  }

  private List<ObjectNode> split(JsonNode frame) {
    JsonNode columns = frame.path("columns");
    if (!frame.path("data").isArray() || !(columns.isArray() || columns.isMissingNode())) {
      throw MlxException.badData(
          place + ": " + SPLIT + " is malformed", "Give it the arrays \"columns\" and \"data\".");
    }
    List<String> names = Names.distinct(columns.valueStream().map(JsonNode::asText).toList());
    return list(frame.get("data"), columns.isArray() ? names : null);
  }

  /** Each item is an object, or an array in the order of the names, or else of training. */
  private List<ObjectNode> list(JsonNode items, @Nullable List<String> names) {
    List<ObjectNode> rows = new ArrayList<>();
    for (int r = 0; r < Math.min(most, items.size()); r++) {
      JsonNode item = items.get(r);
      String at = place + ", row " + (r + 1);
      if (item.isArray()) {
        List<String> own = names != null ? names : scorer.unnamed(item.size(), at);
        item = RawRows.row(own, item.valueStream().toList(), at);
      }
      rows.add(row(item, at));
    }
    return rows;
  }

  private List<ObjectNode> columns(JsonNode columns) {
    if (columns.valueStream().map(JsonNode::size).distinct().count() > 1) {
      throw MlxException.badData(
          place + ": the columns differ in length", "Give each a value for every row.");
    }
    List<String> names = columns.propertyStream().map(Map.Entry::getKey).toList();
    return IntStream.range(0, Math.min(most, columns.get(names.get(0)).size()))
        .mapToObj(r -> columns.valueStream().map(column -> column.get(r)).toList())
        .map(cells -> row(RawRows.row(names, cells, place), place))
        .toList();
  }
}

package mlx.runtime.common;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MapperFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.exc.InvalidTypeIdException;
import com.fasterxml.jackson.databind.exc.UnrecognizedPropertyException;
import com.fasterxml.jackson.databind.introspect.AnnotatedMember;
import com.fasterxml.jackson.databind.introspect.AnnotatedMethod;
import com.fasterxml.jackson.databind.introspect.JacksonAnnotationIntrospector;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.jsontype.NamedType;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.UncheckedIOException;
import java.lang.reflect.RecordComponent;
import java.util.Collection;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The JSON of footers, model files and metrics: records, with snake_case keys and enums spelt by
 * {@code toString}. Stored JSON is untrusted, so reading checks it against the records' nullness.
 */
public final class Json {
  private static final ObjectMapper MAPPER =
      JsonMapper.builder()
          .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
          .disable(MapperFeature.AUTO_DETECT_IS_GETTERS)
          .annotationIntrospector(new RecordComponents())
          .disable(SerializationFeature.FAIL_ON_EMPTY_BEANS)
          .enable(SerializationFeature.WRITE_ENUMS_USING_TO_STRING)
          .enable(DeserializationFeature.READ_ENUMS_USING_TO_STRING)
          .enable(DeserializationFeature.FAIL_ON_NULL_FOR_PRIMITIVES)
          .build();

  /** Keeps a record's other methods out of its JSON, though they be named like getters. */
  private static final class RecordComponents extends JacksonAnnotationIntrospector {
    @Override
    public boolean hasIgnoreMarker(AnnotatedMember member) {
      boolean getter = member instanceof AnnotatedMethod && member.getName().matches("get[A-Z].*");
      return getter || super.hasIgnoreMarker(member);
    }
  }

  private Json() {}

  /** A mapper with these conventions and the module's own, which knows these kinds by name. */
  public static ObjectMapper mapperWith(
      SimpleModule module, Map<String, ? extends Class<?>> kinds) {
    kinds.forEach((name, type) -> module.registerSubtypes(new NamedType(type, name)));
    return MAPPER.copy().registerModule(module);
  }

  /** An empty object, whose keys keep the order they are put in. */
  public static ObjectNode object() {
    return MAPPER.createObjectNode();
  }

  public static JsonNode tree(Object value) {
    return MAPPER.valueToTree(value);
  }

  /** The value on one line. */
  public static String write(Object value) {
    try {
      return MAPPER.writeValueAsString(value);
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Parses what mlx stored at {@code place}. */
  public static JsonNode parse(String json, String place) {
    try {
      return MAPPER.readTree(json);
    } catch (JsonProcessingException e) {
      throw damaged(place, "not valid JSON, or beyond its limits").causedBy(e);
    }
  }

  /** The record that mlx stored at {@code place}. */
  public static <T> T read(JsonNode json, Class<T> type, String place) {
    return read(MAPPER.reader(), json, type, place);
  }

  /** The same, through a reader of {@link #mapperWith}. */
  public static <T> T read(ObjectReader reader, JsonNode json, Class<T> type, String place) {
    try {
      T value = reader.treeToValue(json, type);
      requireWhole(value, "value", place);
      return value;
    } catch (JsonProcessingException e) {
      throw refusal(e, place).causedBy(e);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Jackson's own messages name Java classes, which mean nothing to the reader. */
  private static MlxException refusal(JsonProcessingException failure, String place) {
    String unknown =
        failure instanceof UnrecognizedPropertyException key
            ? key.getPropertyName()
            : failure instanceof InvalidTypeIdException kind ? kind.getTypeId() : null;
    if (unknown != null) {
      return MlxException.badData(
          place + ": damaged, or from a later mlx: " + Words.quote(unknown) + " is unknown",
          "Upgrade mlx, or make the file again.");
    } else if (failure.getCause() instanceof Invalid invalid) {
      return damaged(place, String.valueOf(invalid.getMessage()));
    }
    String path =
        failure instanceof JsonMappingException mapping
            ? mapping.getPath().stream()
                .map(at -> Objects.requireNonNullElse(at.getFieldName(), "" + at.getIndex()))
                .collect(Collectors.joining("."))
            : "";
    return damaged(
        place, path.isEmpty() ? "a value is missing or wrong" : "'" + path + "' is wrong");
  }

  /** Stored content that mlx cannot have written. Its message says what is wrong, in words. */
  public static final class Invalid extends IllegalArgumentException {
    private Invalid(String what) {
      super(what);
    }
  }

  /** Refuses a record that mlx cannot have written, as it is made or checked. */
  public static void check(boolean sound, String otherwise) {
    if (!sound) {
      throw new Invalid(otherwise);
    }
  }

  private static void requireWhole(@Nullable Object value, String key, String place)
      throws ReflectiveOperationException {
    if (value == null) {
      throw damaged(place, "'" + key + "' is missing");
    }
    if (value instanceof Collection<?> items) {
      for (Object item : items) {
        requireWhole(item, key, place);
      }
    } else if (value instanceof Double number && !Double.isFinite(number)) {
      throw damaged(place, "'" + key + "' is not a finite number");
    } else if (value instanceof Map<?, ?> entries) {
      requireWhole(entries.values(), key, place);
    } else if (value instanceof Record) {
      for (RecordComponent part : value.getClass().getRecordComponents()) {
        part.getAccessor().setAccessible(true);
        Object item = part.getAccessor().invoke(value);
        if (item != null || !part.getAnnotatedType().isAnnotationPresent(Nullable.class)) {
          requireWhole(item, part.getName(), place);
        }
      }
    }
  }

  /** The error for stored content that mlx cannot have written. */
  public static MlxException damaged(String place, String why) {
    return MlxException.badData(
        place + ": damaged: " + why.lines().findFirst().orElse(""),
        "Make the file again, or restore it from a copy.");
  }
}

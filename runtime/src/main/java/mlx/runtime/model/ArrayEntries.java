package mlx.runtime.model;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.module.SimpleModule;
import java.io.IOException;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;

/**
 * The entries of a model's zip. In the JSON, each primitive array is the name of an entry that
 * holds its little-endian bytes, which load exactly and far faster than digits.
 */
final class ArrayEntries {
  private final Map<String, byte[]> entries = new LinkedHashMap<>();

  Map<String, byte[]> entries() {
    return entries;
  }

  /** Makes Jackson use the {@code ArrayEntries} that is the attribute under this class. */
  static SimpleModule module() {
    SimpleModule module = new SimpleModule();
    register(
        module,
        new Codec<>(
            double[].class,
            ".f64",
            Double.BYTES,
            double[]::new,
            (bytes, array) -> bytes.asDoubleBuffer().put(array),
            (bytes, array) -> bytes.asDoubleBuffer().get(array)));
    register(
        module,
        new Codec<>(
            float[].class,
            ".f32",
            Float.BYTES,
            float[]::new,
            (bytes, array) -> bytes.asFloatBuffer().put(array),
            (bytes, array) -> bytes.asFloatBuffer().get(array)));
    register(
        module,
        new Codec<>(
            int[].class,
            ".i32",
            Integer.BYTES,
            int[]::new,
            (bytes, array) -> bytes.asIntBuffer().put(array),
            (bytes, array) -> bytes.asIntBuffer().get(array)));
    register(
        module,
        new Codec<>(
            long[].class,
            ".i64",
            Long.BYTES,
            long[]::new,
            (bytes, array) -> bytes.asLongBuffer().put(array),
            (bytes, array) -> bytes.asLongBuffer().get(array)));
    return module;
  }

  private record Codec<A>(
      Class<A> type,
      String suffix,
      int bytes,
      IntFunction<A> create,
      BiConsumer<ByteBuffer, A> put,
      BiConsumer<ByteBuffer, A> get) {}

  private static <A> void register(SimpleModule module, Codec<A> codec) {
    module.addSerializer(
        codec.type(),
        new JsonSerializer<>() {
          @Override
          public void serialize(A array, JsonGenerator json, SerializerProvider provider)
              throws IOException {
            Map<String, byte[]> entries =
                ((ArrayEntries) provider.getAttribute(ArrayEntries.class)).entries;
            byte[] bytes = new byte[Array.getLength(array) * codec.bytes()];
            codec.put().accept(ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN), array);
            String name = "arrays/" + entries.size() + codec.suffix();
            entries.put(name, bytes);
            json.writeString(name);
          }
        });
    module.addDeserializer(
        codec.type(),
        new JsonDeserializer<>() {
          @Override
          public A deserialize(JsonParser json, DeserializationContext context) throws IOException {
            String name = json.getText();
            // Each entry serves once, so that a small file cannot ask for endless copies.
            byte[] bytes =
                ((ArrayEntries) context.getAttribute(ArrayEntries.class)).entries.remove(name);
            if (bytes == null
                || !name.endsWith(codec.suffix())
                || bytes.length % codec.bytes() != 0) {
              return context.reportInputMismatch(codec.type(), "no array '%s'", name);
            }
            A array = codec.create().apply(bytes.length / codec.bytes());
            codec.get().accept(ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN), array);
            return array;
          }
        });
  }
}

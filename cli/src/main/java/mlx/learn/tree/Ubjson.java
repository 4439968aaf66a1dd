package mlx.learn.tree;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * A value in the Universal Binary JSON that XGBoost saves. Its text JSON takes longer to write and
 * parse than a forest takes to grow, and no kept Java library reads typed arrays in bulk.
 */
final class Ubjson {
  private final Object value;

  private Ubjson(Object value) {
    this.value = value;
  }

  private record Members(Map<String, Ubjson> byName) {}

  private record Items(List<Ubjson> list) {}

  static Ubjson parse(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    return read(in, in.get());
  }

  private static Ubjson read(ByteBuffer in, byte type) {
    return new Ubjson(
        switch (type) {
          case '{' -> members(in);
          case '[' -> array(in);
          case 'S' -> text(in);
          case 'd' -> in.getFloat();
          case 'D' -> in.getDouble();
          case 'T', 'F', 'Z' -> type == 'T';
          default -> whole(in, type);
        });
  }

  private static int whole(ByteBuffer in, byte type) {
    return switch (type) {
      case 'i' -> in.get();
      case 'U' -> Byte.toUnsignedInt(in.get());
      case 'I' -> in.getShort();
      case 'l' -> in.getInt();
      case 'L' -> (int) in.getLong();
      default -> throw new IllegalStateException("UBJSON type " + (char) type);
    };
  }

  private static String text(ByteBuffer in) {
    byte[] bytes = new byte[whole(in, in.get())];
    in.get(bytes);
    return new String(bytes, StandardCharsets.UTF_8);
  }

  private static boolean skip(ByteBuffer in, char marker) {
    boolean found = in.get(in.position()) == marker;
    in.position(in.position() + (found ? 1 : 0));
    return found;
  }

  private static Members members(ByteBuffer in) {
    Map<String, Ubjson> members = new HashMap<>();
    while (!skip(in, '}')) {
      members.put(text(in), read(in, in.get()));
    }
    return new Members(members);
  }

  private static Object array(ByteBuffer in) {
    byte type = skip(in, '$') ? in.get() : 0;
    int count = skip(in, '#') ? whole(in, in.get()) : -1;
    if (type == 'd') {
      float[] floats = new float[count];
      in.asFloatBuffer().get(floats);
      in.position(in.position() + count * Float.BYTES);
      return floats;
    }
    if (type != 0) {
      int[] ints = new int[count];
      for (int i = 0; i < count; i++) {
        ints[i] = whole(in, type);
      }
      return ints;
    }
    List<Ubjson> items = new ArrayList<>();
    while (count < 0 ? !skip(in, ']') : items.size() < count) {
      items.add(read(in, in.get()));
    }
    return new Items(items);
  }

  /** The member at a path of names. */
  Ubjson at(String... path) {
    Ubjson found = this;
    for (String name : path) {
      found = Objects.requireNonNull(((Members) found.value).byName().get(name), name);
    }
    return found;
  }

  boolean has(String name) {
    return ((Members) value).byName().containsKey(name);
  }

  List<Ubjson> items() {
    return ((Items) value).list();
  }

  float[] floats() {
    return (float[]) value;
  }

  int[] ints() {
    return value instanceof int[] ints
        ? ints
        : items().stream().mapToInt(item -> (Integer) item.value).toArray();
  }

  String text() {
    return (String) value;
  }
}

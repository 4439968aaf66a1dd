package mlx.runtime.step;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Base64;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;
import mlx.runtime.common.Json;

/**
 * A long array of numbers, rounded to 16 bits so that a footer can hold millions.
 *
 * @param unit what each stored integer is multiplied by
 * @param data Base64 of a zlib stream: the low byte of each zigzag-coded integer, then each high
 *     byte
 */
public record Packed(double unit, String data) implements Serializable {
  public static Packed of(double[] values) {
    double largest = Arrays.stream(values).map(Math::abs).max().orElse(0);
    double unit = largest > 0 ? largest / Short.MAX_VALUE : 1;
    byte[] bytes = new byte[2 * values.length];
    for (int i = 0; i < values.length; i++) {
      int whole = (int) Math.rint(values[i] / unit);
      int zigzag = (whole << 1) ^ (whole >> 31);
      bytes[i] = (byte) zigzag;
      bytes[values.length + i] = (byte) (zigzag >> 8);
    }
    Deflater deflater = new Deflater();
    // Small numbers are common but seldom repeat in runs, so searching for runs only costs time.
    deflater.setStrategy(Deflater.HUFFMAN_ONLY);
    ByteArrayOutputStream compressed = new ByteArrayOutputStream();
    try (OutputStream out = new DeflaterOutputStream(compressed, deflater, 1 << 16)) {
      out.write(bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      deflater.end();
    }
    return new Packed(unit, Base64.getEncoder().encodeToString(compressed.toByteArray()));
  }

  /** The numbers, of which there must be {@code length}. No more than that is ever inflated. */
  public double[] unpack(int length) {
    byte[] bytes;
    try (InputStream in =
        new InflaterInputStream(new ByteArrayInputStream(Base64.getDecoder().decode(data)))) {
      bytes = in.readNBytes(2 * length);
    } catch (IOException | IllegalArgumentException e) {
      bytes = new byte[0];
    }
    if (bytes.length != 2 * length) {
      throw Json.damaged("the recipe", "loadings that do not fit their columns");
    }
    double[] values = new double[length];
    for (int i = 0; i < length; i++) {
      int zigzag = (bytes[i] & 0xff) | ((bytes[length + i] & 0xff) << 8);
      values[i] = unit * ((zigzag >>> 1) ^ -(zigzag & 1));
    }
    return values;
  }
}

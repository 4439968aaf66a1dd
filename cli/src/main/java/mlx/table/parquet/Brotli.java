package mlx.table.parquet;

import java.io.IOException;
import java.io.InputStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.io.compress.CompressionInputStream;
import org.apache.hadoop.io.compress.Decompressor;
import org.apache.hadoop.io.compress.DefaultCodec;
import org.apache.parquet.hadoop.CodecFactory;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.brotli.dec.BrotliInputStream;

/**
 * Lets parquet-java read Brotli. It looks for a Hadoop codec that Hadoop does not ship, first in a
 * cache that only its subclasses can reach.
 */
final class Brotli extends CodecFactory {
  private Brotli() {
    super(new Configuration(false), 0);
  }

  static void register() {
    CODEC_BY_NAME.computeIfAbsent(
        CompressionCodecName.BROTLI.getHadoopCompressionCodecClassName(),
        name -> new BrotliCodec());
  }

  private static final class BrotliCodec extends DefaultCodec {
    BrotliCodec() {
      setConf(new Configuration(false));
    }

    @Override
    public CompressionInputStream createInputStream(InputStream packed, Decompressor unused)
        throws IOException {
      return new CompressionInputStream(new BrotliInputStream(packed)) {
        @Override
        public int read() throws IOException {
          return in.read();
        }

        @Override
        public int read(byte[] bytes, int from, int length) throws IOException {
          return in.read(bytes, from, length);
        }

        @Override
        public void resetState() {}
      };
    }
  }
}

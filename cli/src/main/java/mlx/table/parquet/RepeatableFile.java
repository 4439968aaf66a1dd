package mlx.table.parquet;

import java.io.BufferedOutputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.Util;
import org.apache.parquet.io.OutputFile;
import org.apache.parquet.io.PositionOutputStream;

/**
 * A file for parquet-java to write, which gets the same bytes for the same rows. The library lists
 * each column's encodings in the order of their identity hashes, which differs between JVMs.
 */
final class RepeatableFile extends PositionOutputStream implements OutputFile {
  private static final int BUFFER = 1 << 16;

  private final OutputStream file;
  private final ByteArrayOutputStream tail = new ByteArrayOutputStream();
  private OutputStream out;
  private long position;

  RepeatableFile(Path path) throws IOException {
    file = new BufferedOutputStream(Files.newOutputStream(path), BUFFER);
    out = file;
  }

  /** Holds back what is written from here on, which must end with the footer. */
  void startTail() {
    out = tail;
  }

  @Override
  public void write(int b) throws IOException {
    out.write(b);
    position++;
  }

  @Override
  public void write(byte[] bytes, int from, int length) throws IOException {
    out.write(bytes, from, length);
    position += length;
  }

  @Override
  public void close() throws IOException {
    try (file) {
      byte[] held = tail.toByteArray();
      tail.reset();
      if (held.length > 0) {
        writeSorted(held);
      }
    }
  }

  private void writeSorted(byte[] held) throws IOException {
    int end = held.length - ParquetFile.TAIL_BYTES;
    int length = ByteBuffer.wrap(held).order(ByteOrder.LITTLE_ENDIAN).getInt(end);
    FileMetaData footer =
        Util.readFileMetaData(new ByteArrayInputStream(held, end - length, length));
    for (RowGroup group : footer.getRow_groups()) {
      for (ColumnChunk column : group.getColumns()) {
        Collections.sort(column.getMeta_data().getEncodings());
      }
    }
    file.write(held, 0, end - length);
    Util.writeFileMetaData(footer, file);
    file.write(held, end, ParquetFile.TAIL_BYTES);
  }

  @Override
  public long getPos() {
    return position;
  }

  @Override
  public PositionOutputStream create(long blockSize) {
    return this;
  }

  @Override
  public PositionOutputStream createOrOverwrite(long blockSize) {
    return this;
  }

  @Override
  public boolean supportsBlockSize() {
    return false;
  }

  @Override
  public long defaultBlockSize() {
    return 0;
  }
}

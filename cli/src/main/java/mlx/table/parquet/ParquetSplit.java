package mlx.table.parquet;

import java.io.Serializable;
import java.util.List;
import mlx.engine.hadoop.Address;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.sql.execution.datasources.parquet.ParquetReadSupport;
import org.apache.spark.sql.internal.SQLConf;

/**
 * Some row groups of one Parquet file: the work of one task.
 *
 * @param rowsBefore the table's rows that come before these
 * @param origins where each of the table's columns comes from
 */
record ParquetSplit(
    String name, Address file, int fromGroup, int toGroup, long rowsBefore, List<Origin> origins)
    implements InputPartition {
  /** Where a column's values come from. */
  sealed interface Origin extends Serializable {}

  /** The file itself. */
  record Stored(ParquetColumn column) implements Origin {}

  /** The count of rows so far. */
  record RowNumber() implements Origin {}

  /**
   * What reading needs of Hadoop's settings. Its defaults are left out, since they are parsed from
   * XML each time, and so are its checksum files, whose names cannot hold a colon.
   */
  static Configuration configuration() {
    return forReading(new Configuration(false));
  }

  /** The same, with what it takes to reach a file that is not local. */
  Configuration settings() {
    return file.isLocal() ? configuration() : forReading(file.configuration());
  }

  /** The same row groups in a copy of the file. */
  ParquetSplit at(Address copy) {
    return new ParquetSplit(name, copy, fromGroup, toGroup, rowsBefore, origins);
  }

  private static Configuration forReading(Configuration settings) {
    settings.set("fs.file.impl", RawLocalFileSystem.class.getName());
    settings.setBoolean("fs.file.impl.disable.cache", true);
    settings.setBoolean("parquet.hadoop.vectored.io.enabled", false);
    settings.setBoolean("parquet.page.verify-checksum.enabled", true);
    settings.set("parquet.read.support.class", ParquetReadSupport.class.getName());
    settings.setBoolean(SQLConf.CASE_SENSITIVE().key(), true);
    settings.setBoolean(SQLConf.PARQUET_BINARY_AS_STRING().key(), false);
    settings.setBoolean(SQLConf.PARQUET_INT96_AS_TIMESTAMP().key(), true);
    settings.setBoolean(SQLConf.PARQUET_INFER_TIMESTAMP_NTZ_ENABLED().key(), false);
    settings.setBoolean(SQLConf.LEGACY_PARQUET_NANOS_AS_LONG().key(), true);
    return settings;
  }
}

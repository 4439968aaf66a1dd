package mlx.spark;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.function.Supplier;
import mlx.core.Scratch;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.serializer.SerializationStream;
import org.apache.spark.serializer.SerializerInstance;
import org.apache.spark.util.TaskCompletionListener;
import scala.jdk.javaapi.CollectionConverters;
import scala.reflect.ClassTag$;

/** Keeps items in the executor's local directories until the running task ends. */
public final class TaskSpill {
  private TaskSpill() {}

  /** Writes the items, which can then be read any number of times. */
  public static <T> Supplier<Iterator<T>> of(Iterator<T> items, Class<T> type) {
    SparkEnv executor = SparkEnv.get();
    Path file = executor.blockManager().diskBlockManager().createTempLocalBlock()._2().toPath();
    TaskContext.get()
        .addTaskCompletionListener((TaskCompletionListener) ended -> Scratch.deleteTree(file));
    SerializerInstance serializer = executor.serializer().newInstance();
    try (SerializationStream out = serializer.serializeStream(Files.newOutputStream(file))) {
      items.forEachRemaining(item -> out.writeObject(item, ClassTag$.MODULE$.apply(type)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return () -> {
      try {
        return CollectionConverters.asJava(
            serializer
                .deserializeStream(new BufferedInputStream(Files.newInputStream(file)))
                .asIterator()
                .map(type::cast));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    };
  }
}

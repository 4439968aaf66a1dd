package mlx.core;

import java.util.List;
import java.util.stream.LongStream;

/** What a server says of itself. Servers of other builds are asked too, so only add to its end. */
public record ServerStatus(
    long pid,
    long upSeconds,
    long idleSeconds,
    long commands,
    long running,
    long heapBytes,
    long maxHeapBytes) {

  /** The inverse of {@link #words}. */
  public static ServerStatus of(List<String> words) {
    long[] n = words.stream().mapToLong(Long::parseLong).toArray();
    return new ServerStatus(n[0], n[1], n[2], n[3], n[4], n[5], n[6]);
  }

  /** The status as it is sent. */
  public List<String> words() {
    return LongStream.of(pid, upSeconds, idleSeconds, commands, running, heapBytes, maxHeapBytes)
        .mapToObj(Long::toString)
        .toList();
  }
}

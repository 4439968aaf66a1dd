package mlx.runtime.common;

/** Random choices that depend on a seed and a row's identity, and never on partitioning. */
public final class Seeds {
  public static final long DEFAULT = 42;

  private Seeds() {}

  /** A well-mixed hash, by SplitMix64's finaliser. For one seed, distinct ids never collide. */
  public static long hash(long seed, long id) {
    return mix(mix(seed + 0x9e3779b97f4a7c15L) + id * 0x9e3779b97f4a7c15L);
  }

  /** The hash as a number from 0 up to but not including 1. */
  public static double uniform(long seed, long id) {
    return (hash(seed, id) >>> 11) * 0x1.0p-53;
  }

  private static long mix(long value) {
    long z = (value ^ (value >>> 30)) * 0xbf58476d1ce4e5b9L;
    z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
    return z ^ (z >>> 31);
  }
}

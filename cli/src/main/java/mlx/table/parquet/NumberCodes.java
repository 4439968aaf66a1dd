package mlx.table.parquet;

import org.jspecify.annotations.Nullable;

/** Numbers as a dictionary of the {@code distinct} first {@code values}, and a code for each. */
record NumberCodes(long[] values, int distinct, int[] codes) {
  /** A larger dictionary saves little, and no longer fits the processor's cache. */
  private static final int MOST = 1 << 13;

  private static final long MIXER = 0x9E3779B97F4A7C15L;

  /** Null if the first {@code count} numbers repeat too little to be worth a dictionary. */
  static @Nullable NumberCodes of(long[] numbers, int count) {
    long[] values = new long[Math.min(MOST, count / 2)];
    int[] slots = new int[Integer.highestOneBit(values.length + 1) * 4];
    int shift = Long.numberOfLeadingZeros(slots.length - 1L);
    int[] codes = new int[count];
    int distinct = 0;
    for (int i = 0; i < count; i++) {
      long number = numbers[i];
      int slot = (int) (((number ^ (number >>> Integer.SIZE)) * MIXER) >>> shift);
      while (slots[slot] != 0 && values[slots[slot] - 1] != number) {
        slot = (slot + 1) & (slots.length - 1);
      }
      if (slots[slot] == 0) {
        if (distinct == values.length) {
          return null;
        }
        values[distinct++] = number;
        slots[slot] = distinct;
      }
      codes[i] = slots[slot] - 1;
    }
    return distinct == 0 ? null : new NumberCodes(values, distinct, codes);
  }
}

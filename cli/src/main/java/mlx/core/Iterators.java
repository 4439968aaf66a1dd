package mlx.core;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Lazy iterators. A stream's iterator would work out all of a flattened element at once. */
public final class Iterators {
  private Iterators() {}

  /** What {@code next} gives, until it gives null. It is asked only when an item is wanted. */
  public static <T> Iterator<T> whilePresent(Supplier<@Nullable T> next) {
    return new Iterator<>() {
      private @Nullable T ready;
      private boolean ended;

      @Override
      public boolean hasNext() {
        if (ready == null && !ended) {
          ready = next.get();
          ended = ready == null;
        }
        return !ended;
      }

      @Override
      public T next() {
        T item = hasNext() ? ready : null;
        if (item == null) {
          throw new NoSuchElementException();
        }
        ready = null;
        return item;
      }
    };
  }

  public static <T, U> Iterator<U> map(Iterator<T> items, Function<T, U> change) {
    return whilePresent(() -> items.hasNext() ? change.apply(items.next()) : null);
  }

  public static <T, U> Iterator<U> flatMap(Iterator<T> items, Function<T, List<U>> change) {
    Deque<U> waiting = new ArrayDeque<>();
    return whilePresent(
        () -> {
          while (waiting.isEmpty() && items.hasNext()) {
            waiting.addAll(change.apply(items.next()));
          }
          return waiting.poll();
        });
  }

  public static <T> List<T> toList(Iterator<T> items) {
    List<T> list = new ArrayList<>();
    items.forEachRemaining(list::add);
    return list;
  }
}

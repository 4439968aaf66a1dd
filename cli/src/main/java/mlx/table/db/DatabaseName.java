package mlx.table.db;

import mlx.core.Secrets;
import mlx.core.Uris;
import org.jspecify.annotations.Nullable;

/**
 * A name from the command line, as {@code URL#TABLE}.
 *
 * @param url may hold a password, so messages use {@code place}
 */
record DatabaseName(String url, @Nullable String table, String place) {
  static DatabaseName of(String name) {
    String place = Secrets.hide(name);
    int hash = name.lastIndexOf('#');
    // A # that was hidden is part of a password.
    if (hash < 0 || !place.contains("#")) {
      return new DatabaseName(name, null, place);
    }
    String table = Uris.decode(name.substring(hash + 1));
    return new DatabaseName(name.substring(0, hash), table.isEmpty() ? null : table, place);
  }

  @Override
  public String toString() {
    return place;
  }
}

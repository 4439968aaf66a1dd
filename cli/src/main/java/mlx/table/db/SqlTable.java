package mlx.table.db;

import org.jspecify.annotations.Nullable;

/**
 * A table or a view, spelt as the database's catalogue spells it.
 *
 * @param schema null where the database has none, or is to choose
 * @param visible whether the name alone means this table
 */
record SqlTable(@Nullable String schema, String name, boolean visible) {
  String qualified() {
    return schema == null ? name : schema + "." + name;
  }

  /** The shortest name by which a user can ask for it. */
  String shortName() {
    return visible ? name : qualified();
  }
}

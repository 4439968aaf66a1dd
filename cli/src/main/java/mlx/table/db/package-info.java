/** Tables in PostgreSQL, SQLite and any other database that has a JDBC driver. */
@NullMarked
package mlx.table.db;

import org.jspecify.annotations.NullMarked;

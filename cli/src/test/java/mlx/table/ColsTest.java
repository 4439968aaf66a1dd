package mlx.table;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.stream.Collectors;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.common.MlxException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ColsTest {
  private static final List<Field> FIELDS =
      List.of(
          new Field("id", ColumnType.INTEGER),
          new Field("c1", ColumnType.NUMBER),
          new Field("c2", ColumnType.TEXT),
          new Field("c*", ColumnType.TEXT),
          new Field("a,b", ColumnType.DATE),
          new Field("Why not.", ColumnType.BOOLEAN),
          new Field("@1", ColumnType.INTEGER));

  static String select(String cols) {
    return Cols.select(cols, FIELDS, "t.csv").stream()
        .map(Field::name)
        .collect(Collectors.joining("/"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "c2, id,c2;c2/id",
        "c?;c1/c2/c*",
        "c*;c*",
        "id..c2;id/c1/c2",
        "@2..@3;c1/c2",
        "@1;@1",
        "@6..;Why not./@1",
        ":numeric;id/c1/@1",
        ":text;c2/c*",
        "a,b;a,b",
        "id,`a,b`;id/a,b",
        "Why not...@7;Why not./@1",
        "_row,id;_row/id"
      })
  void selects(String cols, String expected) {
    assertEquals(expected, select(cols));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "idd;3;Did you mean 'id'",
        "@8;3;@7",
        "z*;3;no column matches",
        "c2..id;3;backwards",
        ":txt;2;'text'",
        "id,,c1;2;empty"
      })
  void explains(String cols, int status, String fragment) {
    MlxException error = assertThrows(MlxException.class, () -> select(cols));
    assertEquals(status, error.status().code());
    assertTrue(
        (error.problem() + error.remedy()).contains(fragment), error.problem() + error.remedy());
  }
}

package mlx.table.xlsx;

import java.util.BitSet;
import java.util.List;

/**
 * A row that is not blank, with its cells as fields of delimited text.
 *
 * @param number its number on the sheet, from 1
 * @param quoted the text cells that hold digits
 */
record SheetRow(int number, List<String> fields, BitSet quoted) {
  long filled() {
    return fields.stream().filter(field -> !field.isEmpty()).count();
  }

  int firstFilled() {
    return (int) fields.stream().takeWhile(String::isEmpty).count();
  }
}

package mlx.table.connect;

import java.util.Optional;
import java.util.Set;
import mlx.runtime.common.MlxException;
import mlx.table.xlsx.WorkbookFile;

/** Excel's workbooks. */
final class WorkbookConnector implements Connector {
  @Override
  public Optional<OpenedInput> open(FileProbe file) {
    if (file.magic().startsWith("\320\317\021\340")) {
      throw MlxException.badData(
          file.input().name() + ": an old or password-protected Excel file",
          "Save it as .xlsx or CSV, with no password.");
    }
    return file.magic().startsWith("PK\003\004")
        ? file.survey(
            room -> WorkbookFile.survey(file.context(), file.seekable(false), file.options(), room))
        : Optional.empty();
  }

  @Override
  public Set<String> extensions() {
    return Set.of("xlsx");
  }
}

package mlx.table.connect;

import java.util.Optional;
import java.util.Set;
import mlx.table.csv.DelimitedReader;

/** CSV and its kin. It takes any text, so it is asked last. */
final class DelimitedConnector implements Connector {
  @Override
  public Optional<OpenedInput> open(FileProbe file) {
    return file.options().layout().delimiter() == null && file.isBinary()
        ? Optional.empty()
        : file.survey(
            room ->
                DelimitedReader.survey(
                    file.context(), file.input(), file.options(), file.charset(), room));
  }

  @Override
  public Set<String> extensions() {
    return Set.of("csv", "tsv", "tab", "psv");
  }
}

package mlx.command.option;

import java.util.List;
import java.util.Objects;
import mlx.core.Uris;
import mlx.runtime.common.MlxException;
import mlx.table.db.IfExists;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What a verb's output does to a table that its database has already. */
public final class ExistingTable {
  @Option(
      names = "--if-exists",
      paramLabel = "ACTION",
      order = 804,
      description = "If a database has the table: ${COMPLETION-CANDIDATES} (default: fail).")
  @Nullable IfExists action;

  IfExists action() {
    return Objects.requireNonNullElse(action, IfExists.FAIL);
  }

  /** Refuses a promise that none of these outputs would keep. */
  void check(List<String> outputs) {
    if (action != null
        && action != IfExists.REPLACE
        && outputs.stream().noneMatch(Uris::isDatabase)) {
      throw MlxException.usage(
          "--if-exists " + action + " is for databases",
          "Leave it out: a file is always replaced whole.");
    }
  }
}

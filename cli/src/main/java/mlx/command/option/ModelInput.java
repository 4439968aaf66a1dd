package mlx.command.option;

import mlx.core.Context;
import mlx.runtime.model.Model;
import mlx.score.ModelFiles;
import picocli.CommandLine.Option;

/** The one model that a verb uses. */
public final class ModelInput {
  @Option(
      names = {"-m", "--model"},
      paramLabel = "MODEL",
      required = true,
      description = "The model.")
  public String file;

  public Model read(Context context) {
    return ModelFiles.read(context, file);
  }
}

package mlx.learn.fit;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import mlx.engine.Partitions;
import mlx.runtime.column.Batch;
import mlx.runtime.column.Reporter;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Seeds;
import mlx.runtime.model.Model;
import mlx.runtime.recipe.Replay;
import mlx.runtime.score.CompiledModel;
import mlx.runtime.score.EncodedRows;
import mlx.score.Scoring;
import mlx.table.Table;

/** A table that can give a model's target, with the model compiled against it. */
public record LabelledRows(Table table, CompiledModel model) {
  private static final long SALT = 0x4c41424c;

  public static LabelledRows of(Model model, Table table) {
    CompiledModel compiled = Scoring.compile(model, table, Replay.Mode.REPLAY);
    if (!compiled.hasActual()) {
      throw MlxException.badData(
          table.name()
              + ": the target '"
              + model.outcome().target()
              + "' is not there, nor what it is made from",
          "Give rows whose outcome is known, such as a held-out part.");
    }
    return new LabelledRows(table, compiled);
  }

  /** The batches that the model takes. */
  public Partitions<Batch> batches() {
    return Scoring.batches(table, model, model.loads());
  }

  public MlxException noLabels() {
    return MlxException.badData(
        table.name() + ": no row has a value of the target '" + model.outcome().target() + "'",
        "Give rows whose outcome is known, such as a held-out part.");
  }

  /** The rows with a label of the model's, or about {@code most} of them. */
  EncodedRows sample(int most) {
    CompiledModel scoring = model;
    double share = (double) most / Math.max(1, table.count());
    List<EncodedRows> parts =
        batches()
            .map(batch -> scoring.encode(batch, tag -> Reporter.NONE))
            .map(
                all ->
                    all.where(
                        r ->
                            scoring.knows(all.actual()[r])
                                && Seeds.uniform(SALT, all.rows()[r]) < share))
            .collect();
    if (parts.stream().allMatch(part -> part.rows().length == 0)) {
      throw noLabels();
    }
    return new EncodedRows(
        parts.stream().flatMapToLong(part -> Arrays.stream(part.rows())).toArray(),
        parts.stream().flatMapToDouble(part -> Arrays.stream(part.actual())).toArray(),
        null,
        IntStream.range(0, model.parts().size())
            .mapToObj(m -> Batch.join(parts.stream().map(part -> part.batches().get(m)).toList()))
            .toList());
  }
}

package mlx.learn.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import mlx.engine.Engine;
import mlx.runtime.column.Batch;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Seeds;
import mlx.runtime.model.Model;
import mlx.runtime.recipe.Replay;
import mlx.runtime.score.CompiledModel;
import mlx.runtime.score.PreparedInput;
import mlx.spark.RowPartitions;
import mlx.table.Table;

/** A table that can give a model's target, made ready for that model. */
public record LabelledRows(Table table, CompiledModel blend, PreparedInput feed) {
  private static final long SALT = 0x4c41424c;

  public static LabelledRows of(Engine engine, Model model, Table table) {
    PreparedInput feed = PreparedInput.of(engine, model, table, Replay.Mode.REPLAY);
    if (feed.layout().actual() == null) {
      throw MlxException.badData(
          table.name()
              + ": the target '"
              + model.outcome().target()
              + "' is not there, nor what it is made from",
          "Give rows whose outcome is known, such as a held-out part.");
    }
    return new LabelledRows(table, new CompiledModel(model), feed);
  }

  public MlxException noLabels() {
    return MlxException.badData(
        table.name() + ": no row has a value of the target '" + blend.outcome().target() + "'",
        "Give rows whose outcome is known, such as a held-out part.");
  }

  /** The rows with a label of the model's, or about {@code most} of them. */
  CompiledModel.Rows sample(int most) {
    CompiledModel scoring = blend;
    PreparedInput.Layout layout = feed.layout();
    double share = (double) most / Math.max(1, table.count());
    List<CompiledModel.Rows> parts =
        RowPartitions.map(
                feed.select(List.of()),
                rows -> {
                  List<CompiledModel.Rows> kept = new ArrayList<>();
                  CompiledModel.Collector collector = scoring.collector(layout);
                  while (rows.hasNext()) {
                    CompiledModel.Rows chunk = collector.take(rows);
                    kept.add(
                        chunk.where(
                            r ->
                                scoring.knows(chunk.actual()[r])
                                    && Seeds.uniform(SALT, chunk.rows()[r]) < share));
                  }
                  return kept;
                })
            .stream()
            .flatMap(List::stream)
            .filter(part -> part.rows().length > 0)
            .toList();
    if (parts.isEmpty()) {
      throw noLabels();
    }
    return new CompiledModel.Rows(
        parts.stream().flatMapToLong(part -> Arrays.stream(part.rows())).toArray(),
        parts.stream().flatMapToDouble(part -> Arrays.stream(part.actual())).toArray(),
        IntStream.range(0, blend.parts().size())
            .mapToObj(m -> Batch.join(parts.stream().map(part -> part.batches().get(m)).toList()))
            .toList());
  }
}

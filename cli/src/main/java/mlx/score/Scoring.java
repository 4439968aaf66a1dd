package mlx.score;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import mlx.engine.Engine;
import mlx.runtime.column.Field;
import mlx.runtime.model.Member;
import mlx.runtime.model.Model;
import mlx.runtime.parse.Reading;
import mlx.runtime.recipe.Replay;
import mlx.runtime.score.PreparedInput;
import mlx.table.Table;
import mlx.table.connect.TableReader;
import mlx.table.read.ReadOptions;

/** Applies a model to a table. */
public final class Scoring {
  private Scoring() {}

  /** Reads a table as the models' training data was read; the first to know a column decides. */
  public static Table read(Engine engine, List<Model> models, List<String> inputs) {
    Model first = models.get(0);
    Member member = first.members().get(0);
    Map<String, Field> columns = new LinkedHashMap<>();
    Reading reading = member.history().reading();
    models.stream()
        .flatMap(model -> model.members().stream())
        .flatMap(each -> each.history().reading().columns().stream())
        .forEach(field -> columns.putIfAbsent(field.name(), field));
    List<String> optional =
        new ArrayList<>(member.recipe().inputs(List.of(member.target().field().name())));
    optional.removeAll(first.inputs());
    Reading merged =
        reading.header()
            ? new Reading(
                List.copyOf(columns.values()), reading.missing(), true, reading.conventions())
            : reading;
    return TableReader.read(engine, inputs, ReadOptions.DETECT.like(merged, optional));
  }

  /** Replays the steps that the table lacks, and scores it. */
  public static Scores score(Engine engine, Model model, Table table, Replay.Mode mode) {
    return new Scores(engine, model, table, PreparedInput.of(engine, model, table, mode));
  }
}

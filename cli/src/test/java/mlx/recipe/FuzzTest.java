package mlx.recipe;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import mlx.recipe.impute.FillSpec;
import mlx.recipe.pca.Components;
import mlx.recipe.split.SampleSpec;
import mlx.recipe.step.AssignSpec;
import mlx.recipe.step.BucketSpec;
import mlx.recipe.step.CastSpec;
import mlx.recipe.step.ColumnSpecs;
import mlx.recipe.step.FilterSpecs;
import mlx.recipe.step.ReplaceSpec;
import mlx.runtime.common.ExitStatus;
import mlx.runtime.common.Json;
import mlx.runtime.common.MlxException;
import mlx.runtime.recipe.History;
import mlx.runtime.recipe.Leakage;
import mlx.runtime.recipe.Recipe;
import mlx.table.Table;
import mlx.testing.Workdir;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whatever a footer or an option holds, the result is a value or a clear error. */
@Tag("slow")
class FuzzTest {
  private static final List<String> ODD_VALUES =
      List.of(
          "null",
          "[]",
          "{}",
          "[null]",
          "[[]]",
          "-1",
          "0",
          "1e400",
          "2147483647",
          "true",
          "\"\"",
          "\"a\"",
          "\"town\"",
          "\"text\"",
          "\"sparse\"",
          "\"(\"",
          "\"java.lang.Thread\"",
          "[\"a\",\"a\"]",
          "[1]");

  private static final List<String> PIECES =
      List.of(
          "a", "b", "town", "=", "=", ",", ":", "`", "'", " ", "*", "@1", "..", "{}", "q2", "1",
          "0.5", "-", "(", ")", "avg(", "mean", "chained", "text", " if ", "$1", "\\", "%", "_row",
          "NaN", "1e999", "é");

  private Workdir sh;

  @BeforeEach
  void start(@TempDir Path dir) {
    sh = new Workdir(dir);
    sh.write(
        "t.csv", "y,a,b,town", "1,1,4,Rome", "0,3,2,Oslo", "2,,1,Rome", "3,8,,Bern", "1,5,5,Oslo");
  }

  @Test
  void damagedRecipes() {
    sh.run(
        "mlx recode t.csv --where 'y < 9' --drop-na y --sample 1 --set 'c = a / avg(a)' --fill a=chained --using town --fill b=mean --scale b --bucket d=c:q2 --map town:Bern=Oslo --cast y=text --rename a=e --keep '*' | mlx textfeat -c town --weight tfidf | mlx pca -c town_features,e -k 1 | mlx index -c d --one-hot | mlx recode --drop c | mlx split --hold h.parquet=0.2 --stratify y -o p.parquet");
    Random random = new Random(6);
    int refused = 0;
    int trials = 1500;
    try (Bench bench = new Bench(sh.path("."))) {
      Table prepared = bench.read("p.parquet");
      Table raw = bench.read("t.csv");
      for (int trial = 0; trial < trials; trial++) {
        JsonNode steps = Json.tree(prepared.history().steps()).deepCopy();
        damage(steps, random);
        History history =
            new History(prepared.history().reading(), steps.valueStream().toList(), null);
        try {
          use(bench, Recipe.of(history, "p"), prepared, raw);
        } catch (MlxException e) {
          assertEquals(ExitStatus.BAD_DATA, e.status(), e::problem);
          refused++;
        } catch (RuntimeException e) {
          throw new AssertionError(steps.toString(), e);
        }
      }
    }
    assertTrue(refused > trials / 4 && refused < trials, refused + " refused");
  }

  private static void use(Bench bench, Recipe recipe, Table prepared, Table raw) {
    recipe.describe();
    recipe.commands();
    recipe.grouping();
    Components.of(recipe).ifPresent(found -> found.loadingsTable(bench.engine));
    Leakage.of(recipe, "y", prepared.names());
    for (String name : prepared.names()) {
      recipe.levels(name);
      recipe.terms(name);
      recipe.alteration(name);
    }
    bench.replay(recipe.neededFor(prepared.names()), raw, prepared.field("y"), prepared.fields());
  }

  /** Replaces or removes one node, at any depth. */
  private static void damage(JsonNode node, Random random) {
    int position = random.nextInt(node.size());
    String key = node.isObject() ? node.propertyStream().toList().get(position).getKey() : "";
    JsonNode child = node.isObject() ? node.get(key) : node.get(position);
    JsonNode odd = Json.parse(ODD_VALUES.get(random.nextInt(ODD_VALUES.size())), "odd");
    boolean remove = random.nextInt(4) == 0;
    if (!child.isEmpty() && random.nextInt(6) > 0) {
      damage(child, random);
    } else if (node instanceof ObjectNode object) {
      object.set(key, odd);
      object.remove(remove ? List.of(key) : List.of());
    } else if (remove) {
      ((ArrayNode) node).remove(position);
    } else {
      ((ArrayNode) node).set(position, odd);
    }
  }

  @Test
  void garbledOptions() {
    Map<String, Function<String, StepSpec>> options = new LinkedHashMap<>();
    options.put("x = a + 1", AssignSpec::parse);
    options.put("{} = {} / avg({})", text -> AssignSpec.parseEach("a,b", text));
    options.put("a > 1", FilterSpecs::where);
    options.put("0.5 if a > 1", text -> SampleSpec.parse(text, 1));
    options.put("a,b=mean", text -> FillSpec.parse(text, List.of(), 1));
    options.put("a,town=chained", text -> FillSpec.parse(text, List.of("b"), 1));
    options.put("x=a:1,2", BucketSpec::parse);
    options.put("a=text", CastSpec::parse);
    options.put("town:Rome=1,Oslo=2", ReplaceSpec::parse);
    options.put("a=x", ColumnSpecs::rename);
    options.put("(a)=$1x", text -> ColumnSpecs.renameEach("*", text));
    options.put("a,b", ColumnSpecs::keep);
    Random random = new Random(9);
    try (Bench bench = new Bench(sh.path("."))) {
      Table table = bench.read("t.csv");
      options.forEach(
          (sound, parser) -> {
            int accepted = 0;
            for (int trial = 0; trial < 150; trial++) {
              String text = garble(sound, random);
              try {
                RecipeBuilder.apply(bench.engine, table, List.of(parser.apply(text)))
                    .recipe()
                    .describe();
                accepted++;
              } catch (MlxException e) {
                assertFalse(e.remedy().isEmpty() || e.problem().contains("damaged"), e::problem);
              } catch (RuntimeException e) {
                throw new AssertionError(sound + " as " + text, e);
              }
            }
            assertTrue(accepted > 0 && accepted < 150, sound);
          });
    }
  }

  private static String garble(String sound, Random random) {
    StringBuilder text = new StringBuilder(sound);
    for (int edits = random.nextInt(4); edits > 0; edits--) {
      int at = random.nextInt(text.length() + 1);
      text.replace(
          at,
          at + random.nextInt(3),
          random.nextInt(4) == 0 ? "" : PIECES.get(random.nextInt(PIECES.size())));
    }
    return text.toString();
  }
}

package mlx.runtime.step;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import mlx.runtime.column.CellType;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Finding;
import mlx.runtime.column.LevelIndex;
import mlx.runtime.common.Json;
import mlx.runtime.common.Labels;
import mlx.runtime.common.Words;
import mlx.runtime.parse.ValueParser;
import org.jspecify.annotations.Nullable;

/** Replaces listed values of columns with others. */
public record Replace(List<Mapping> columns) implements Step {

  /** One value and its replacement. Null stands for a missing value. */
  public record Substitution(@Nullable String from, @Nullable String to) {}

  /**
   * One column's replacements. Other values stay, converted to the new type; one that cannot be
   * converted becomes missing.
   */
  public record Mapping(String column, ColumnType type, List<Substitution> values)
      implements ColumnRule {
    public Mapping {
      Json.check(
          values.stream().allMatch(change -> fits(change.to, type)),
          "a value that is not of its type");
    }

    @Override
    public Transform bind(List<CellType> types, Binding binding) {
      ColumnType from = types.get(0).kind();
      TypeChecks.requireScalar(column, from);
      ColumnType to = from == ColumnType.NUMBER && type.isNumeric() ? from : type;
      Map<String, @Nullable Object> changes = new LinkedHashMap<>();
      Object filler = null;
      for (Substitution change : values) {
        Object old = cell(change.from, from);
        if (old != null) {
          changes.put(Labels.of(old), cell(change.to, type));
        } else if (change.from == null) {
          filler = cell(change.to, type);
        }
      }
      List<String> listed = List.copyOf(changes.keySet());
      LevelIndex index = new LevelIndex(listed, false, false);
      boolean keeps = from == to;
      Transform.OfCell replace =
          cell -> {
            String label = Labels.of(cell);
            if (changes.containsKey(label)) {
              return changes.get(label);
            }
            Object kept = keeps ? cell : ValueParser.ISO.parse(label, to);
            int alike = kept == null ? index.respelt(label) : -1;
            if (alike >= 0) {
              String old = listed.get(alike);
              return Finding.MATCHED.about(
                  changes.get(old), Words.quote(label) + " as " + Words.quote(old));
            }
            return kept != null
                ? kept
                : Finding.UNSEEN.about(null, Words.quote(label) + " was not seen in training");
          };
      Object forMissing = filler;
      return Transform.of(
          to,
          (in, reporter) -> {
            Column given = in.column(0);
            Column mapped = given.map(to, reporter, replace::apply);
            return forMissing == null
                ? mapped
                : Column.of(
                    to, in.rows(), row -> given.isMissing(row) ? forMissing : mapped.exact(row));
          });
    }

    @Override
    public Optional<String> diagnostic(List<Rule> rules) {
      return type == ColumnType.TEXT
          ? Optional.empty()
          : Optional.of(
              "an unseen value in "
                  + Rule.inputsOf(rules)
                  + " that --map does not list, taken as missing");
    }

    @Override
    public Optional<String> alteration(String name) {
      return values.stream()
          .filter(change -> change.from == null && change.to != null)
          .map(change -> "filled with " + change.to)
          .findFirst();
    }
  }

  public Replace {
    Json.check(!columns.isEmpty(), "a step without columns");
  }

  /** Whether the text is a missing value, or spells one of the type. */
  public static boolean fits(@Nullable String text, ColumnType type) {
    return text == null || ValueParser.ISO.parse(text, type) != null;
  }

  private static @Nullable Object cell(@Nullable String text, ColumnType type) {
    return text == null ? null : ValueParser.ISO.parse(text, type);
  }

  @Override
  public List<Mapping> rules() {
    return columns;
  }

  @Override
  public Step only(Predicate<Rule> needed) {
    return new Replace(columns.stream().filter(needed).toList());
  }

  @Override
  public List<String> command() {
    String pairs =
        columns.get(0).values.stream()
            .map(one -> Arguments.value(one.from) + "=" + Arguments.value(one.to))
            .collect(Collectors.joining(","));
    return Arguments.recode().add("--map", Arguments.inputs(columns) + ":" + pairs).words();
  }

  @Override
  public String describe() {
    List<String> changes =
        columns.get(0).values.stream()
            .map(change -> shown(change.from) + " with " + shown(change.to))
            .toList();
    return "In " + Rule.outputsOf(columns) + ", replace " + Words.list(changes);
  }

  private static String shown(@Nullable String value) {
    return value == null ? "a missing value" : "'" + value + "'";
  }
}

package mlx.runtime.step;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Predicate;
import mlx.recipe.Faults;
import mlx.recipe.RecipeBuilder;
import mlx.recipe.StepSpec;
import mlx.recipe.Syntax;
import mlx.recipe.Values;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.runtime.recipe.Slot;
import mlx.spark.CatalystCompiler;
import mlx.stats.Moments;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.EvalMode;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;
import scala.Option;

/** Changes the type of columns. */
public record Cast(List<String> columns, ColumnType type) implements Step {
  /** One column's change of type. */
  public record Conversion(String column, ColumnType type) implements ColumnRule {
    @Override
    public Transform bind(CatalystCompiler compiler, List<DataType> types) {
      DataType source = types.get(0);
      ColumnType from = ColumnType.of(source);
      ColumnType to = type;
      if (source.equals(to.sparkType())) {
        return Transform.ofValue(source, value -> value);
      } else if (to == ColumnType.TEXT && source.equals(DataTypes.DoubleType)) {
        return Transform.ofValue(to.sparkType(), value -> Values.level(value, from));
      } else if (from == ColumnType.TEXT) {
        return Transform.ofValue(to.sparkType(), value -> parse(value.toString(), to));
      }
      Expression cast = bySpark(new BoundReference(0, source, true), to.sparkType());
      if (cast.checkInputDataTypes().isFailure()) {
        throw MlxException.badData(
            "column '" + column + "' is " + from + ", which cannot become " + to,
            "Convert it with an expression, in recode --set.");
      }
      return Transform.ofRow(to.sparkType(), in -> cast.eval(new GenericInternalRow(in)));
    }

    private static @Nullable Object parse(String text, ColumnType type) {
      Object value = Values.parse(text, type);
      if (value == null && !text.isBlank() && !text.equals("NaN")) {
        throw MlxException.badData(
            "'" + Faults.shorten(text) + "' is not a valid " + type,
            "Replace it with --map, or use try_cast in --set, which gives a missing value.");
      }
      return value;
    }

    @Override
    public Optional<String> remark(List<Rule> rules) {
      return Optional.of(
          "a value of "
              + Rule.inputsOf(rules)
              + " that is not a valid "
              + type
              + ", taken as missing");
    }
  }

  public Cast {
    Values.check(type != ColumnType.SPARSE && type != ColumnType.OTHER, "a cast to no plain type");
  }

  public static Expression bySpark(Expression value, DataType type) {
    return new org.apache.spark.sql.catalyst.expressions.Cast(
        value, type, Option.apply("UTC"), EvalMode.ANSI());
  }

  /** {@code --cast COLS=TYPE}. */
  public static StepSpec parse(String text) {
    Syntax.Pair parts = Syntax.cut("--cast", text, '=', "COLS=TYPE");
    List<String> known = List.of("integer", "number", "text", "boolean", "date", "timestamp");
    if (!known.contains(parts.right().toLowerCase(Locale.ROOT))) {
      throw MlxException.usage(
          "--cast: no type '" + parts.right() + "'", Words.didYouMean(parts.right(), known));
    }
    ColumnType type = ColumnType.valueOf(parts.right().toUpperCase(Locale.ROOT));
    return draft -> {
      List<Field> fields = draft.select(parts.left());
      if (type == ColumnType.INTEGER) {
        noteFractions(draft, fields);
      }
      draft.add(new Cast(fields.stream().map(Field::name).toList(), type));
    };
  }

  private static void noteFractions(RecipeBuilder draft, List<Field> fields) {
    List<String> numbers =
        fields.stream()
            .filter(field -> field.type() == ColumnType.NUMBER)
            .map(Field::name)
            .toList();
    Transform.OfRow fraction =
        in -> (in[0] instanceof Double value && value != Math.rint(value)) ? true : null;
    List<Slot> cut =
        numbers.stream()
            .map(name -> draft.derive(List.of(draft.slot(name)), ColumnType.BOOLEAN, fraction))
            .toList();
    long count = Moments.of(draft.frame(), cut).stream().mapToLong(Moments::count).sum();
    if (count > 0) {
      draft
          .notes()
          .note(
              "--cast cut the fraction off "
                  + Words.count(count, "value")
                  + " in "
                  + Words.list(numbers));
    }
  }

  @Override
  public List<Conversion> rules() {
    return columns.stream().map(column -> new Conversion(column, type)).toList();
  }

  @Override
  public Step only(Predicate<Rule> needed) {
    return new Cast(rules().stream().filter(needed).map(Conversion::column).toList(), type);
  }

  @Override
  public List<String> command() {
    return Arguments.recode().add("--cast", Arguments.cols(columns) + "=" + type).words();
  }

  @Override
  public String describe() {
    return "Convert " + Words.list(columns) + " to " + type;
  }
}

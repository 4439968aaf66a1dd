package mlx.spark;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import mlx.runtime.expr.Evaluator;
import mlx.runtime.expr.Expr;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.BinaryArithmetic;
import org.apache.spark.sql.catalyst.expressions.BinaryOperator;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.CaseWhen;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.DateAddYMInterval;
import org.apache.spark.sql.catalyst.expressions.ElementAt;
import org.apache.spark.sql.catalyst.expressions.EvalMode;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.ExtractValue;
import org.apache.spark.sql.catalyst.expressions.GetArrayItem;
import org.apache.spark.sql.catalyst.expressions.GetTimestamp;
import org.apache.spark.sql.catalyst.expressions.Like;
import org.apache.spark.sql.catalyst.expressions.LikeAllBase;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.Md5;
import org.apache.spark.sql.catalyst.expressions.MultiLikeBase;
import org.apache.spark.sql.catalyst.expressions.Not;
import org.apache.spark.sql.catalyst.expressions.Or;
import org.apache.spark.sql.catalyst.expressions.Sha1;
import org.apache.spark.sql.catalyst.expressions.SubtractDates;
import org.apache.spark.sql.catalyst.expressions.SubtractTimestamps;
import org.apache.spark.sql.catalyst.expressions.TimestampAddInterval;
import org.apache.spark.sql.catalyst.expressions.TimestampAddYMInterval;
import org.apache.spark.sql.catalyst.expressions.TimestampDiff;
import org.apache.spark.sql.catalyst.expressions.UnixTime;
import org.apache.spark.sql.catalyst.expressions.objects.Invoke;
import org.apache.spark.sql.catalyst.expressions.objects.StaticInvoke;
import org.apache.spark.sql.catalyst.util.DateTimeUtils;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DayTimeIntervalType;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;
import scala.jdk.javaapi.CollectionConverters;

/** Translates Spark's typed expressions into the trees that the runtime evaluates. */
public final class ExpressionTrees {
  /** A tree, or else what the runtime lacks, such as "the function soundex()". */
  public record Translation(@Nullable Expr tree, @Nullable String obstacle) {}

  /** Spark's classes, each with the operator that takes the same arguments. */
  private static final Map<String, String> OPERATORS =
      pairs(
          """
          EqualTo=equal EqualNullSafe=same LessThan=less LessThanOrEqual=less_or_equal
          GreaterThan=greater GreaterThanOrEqual=greater_or_equal In=in Greatest=greatest
          Least=least Not=not And=and Or=or If=case CaseWhen=case Coalesce=coalesce IsNull=is_null
          IsNotNull=is_not_null IsNaN=is_nan NaNvl=if_nan TryEval=try Cast=cast
          Add=add Subtract=subtract Multiply=multiply Divide=divide Remainder=remainder
          Pmod=positive_remainder IntegralDivide=whole_divide UnaryMinus=negate Abs=abs Floor=floor
          Ceil=ceil Round=round BRound=round_even RoundFloor=round_floor RoundCeil=round_ceil
          Sqrt=sqrt Cbrt=cbrt Exp=exp Expm1=expm1 Signum=sign Rint=rint Sin=sin Cos=cos Tan=tan
          Asin=asin Acos=acos Atan=atan Sinh=sinh Cosh=cosh Tanh=tanh ToDegrees=degrees
          ToRadians=radians Log=ln Log10=log10 Log2=log2 Log1p=log1p Logarithm=log Pow=power
          Hypot=hypot Atan2=atan2 BitwiseAnd=bit_and BitwiseOr=bit_or BitwiseXor=bit_xor
          BitwiseNot=bit_not
          Concat=concat ConcatWs=join Length=length OctetLength=byte_length Ascii=first_code
          Lower=lower Upper=upper Reverse=reverse Md5=md5 Sha1=sha1 Substring=substring
          StringRepeat=repeat StringLPad=pad_left StringRPad=pad_right StartsWith=starts_with
          EndsWith=ends_with StringTrim=trim StringTrimLeft=trim_left StringTrimRight=trim_right
          Contains=contains StringInstr=position StringLocate=locate StringReplace=replace
          StringTranslate=translate SubstringIndex=substring_index
          Like=like RLike=regex_find RegExpInStr=regex_position RegExpExtract=regex_extract
          RegExpExtractAll=regex_extract_all RegExpReplace=regex_replace StringSplit=regex_split
          StringSplitSQL=split Size=size GetArrayItem=item ElementAt=element
          Year=year Quarter=quarter Month=month DayOfMonth=day DayOfYear=day_of_year
          DayOfWeek=day_of_week WeekDay=weekday WeekOfYear=week_of_year YearOfWeek=year_of_week
          UnixDate=epoch_day Hour=hour Minute=minute Second=second SecondWithFraction=exact_second
          DayName=day_name MonthName=month_name LastDay=last_day DateFromUnixDate=from_epoch_day
          DateAdd=add_days DateSub=subtract_days DateDiff=date_diff AddMonths=add_months
          DateAddYMInterval=add_months TimestampAddYMInterval=add_months
          TimestampAddInterval=add_micros MonthsBetween=months_between MakeDate=make_date
          UnixSeconds=epoch_seconds UnixMillis=epoch_millis UnixMicros=epoch_micros
          SecondsToTimestamp=from_epoch_seconds MillisToTimestamp=from_epoch_millis
          MicrosToTimestamp=from_epoch_micros UnixTimestamp=unix_time ToUnixTimestamp=unix_time
          TruncDate=truncate_date TruncTimestamp=truncate_time TimestampDiff=time_diff
          DateFormatClass=format_time GetTimestamp=parse_time
          """);

  private static final Map<String, String> TYPES =
      pairs(
          """
          void=null boolean=boolean int=int bigint=long float=float double=double string=text
          date=date timestamp=timestamp array<string>=texts
          """);

  /** What the user wrote, for the functions that Spark lowers to calls of these classes. */
  private static final Map<String, String> INVOKED =
      pairs(
          """
          Base64.encode=base64 UrlCodec$.encode=url_encode UrlCodec$.decode=url_decode
          JsonExpressionUtils.lengthOfJsonArray=json_array_length
          ParseUrlEvaluator.evaluate=parse_url
          """);

  private static final class Declined extends RuntimeException {
    Declined(String obstacle) {
      super(obstacle, null, false, false);
    }
  }

  private int nodes;

  private ExpressionTrees() {}

  /** Takes an expression that is resolved and lowered, with its constants folded. */
  public static Translation translate(Expression lowered) {
    try {
      Expr tree = new ExpressionTrees().tree(lowered, 1);
      return tree.type().equals("texts")
          ? new Translation(null, "a list as the result")
          : new Translation(tree, null);
    } catch (Declined e) {
      return new Translation(null, e.getMessage());
    }
  }

  private static Map<String, String> pairs(String text) {
    return Stream.of(text.strip().split("\\s+"))
        .map(pair -> pair.split("=", 2))
        .collect(Collectors.toUnmodifiableMap(pair -> pair[0], pair -> pair[1]));
  }

  private Expr tree(Expression node, int depth) {
    if (++nodes > Expr.MOST_NODES) {
      throw new Declined("an expression of more than 10,000 parts");
    } else if (depth > Expr.DEEPEST) {
      throw new Declined("an expression nested more than " + Expr.DEEPEST + " deep");
    } else if (node instanceof BoundReference input) {
      if (!typeOf(input).matches("boolean|long|double|text|date|timestamp")) {
        throw new Declined("a column of type " + input.dataType().simpleString());
      }
      return Expr.input(input.ordinal(), typeOf(input));
    } else if (node instanceof Literal literal) {
      return literal(literal);
    } else if (node instanceof MultiLikeBase many) {
      return tree(separately(many), depth);
    }
    String op = operator(node);
    if (op == null) {
      throw new Declined(describe(node));
    }
    List<Expr> args = new ArrayList<>();
    for (Expression arg : arguments(node)) {
      args.add(tree(arg, depth + 1));
    }
    Expr call = Expr.call(op, typeOf(node), args);
    if (!Evaluator.accepts(call)) {
      throw new Declined(describe(node) + (node instanceof Cast ? "" : " with such arguments"));
    }
    return call;
  }

  /** The runtime's name for the node's operator, if it has one. */
  static @Nullable String operator(Expression node) {
    // The parser makes IS UNKNOWN an anonymous subclass of IS NULL.
    Class<?> type = node.getClass();
    String op =
        OPERATORS.get((type.isAnonymousClass() ? type.getSuperclass() : type).getSimpleName());
    if (node instanceof ElementAt part && part.defaultValueOutOfBound().isDefined()) {
      return "element_or_empty";
    }
    boolean lenient =
        (node instanceof BinaryArithmetic sum && sum.evalMode().equals(EvalMode.TRY()))
            || (node instanceof Cast cast && !cast.evalMode().equals(EvalMode.ANSI()))
            || (node instanceof ElementAt element && !element.failOnError())
            || (node instanceof GetArrayItem item && !item.failOnError())
            || (node instanceof GetTimestamp parse && !parse.failOnError());
    return lenient && op != null ? "try_" + op : op;
  }

  /** The node's children, and what else the runtime's operator takes as an argument. */
  static List<Expression> arguments(Expression node) {
    List<Expression> args = new ArrayList<>(CollectionConverters.asJava(node.children()));
    if (node instanceof CaseWhen choice && choice.elseValue().isEmpty()) {
      args.add(new Literal(null, node.dataType()));
    } else if (node instanceof Like like) {
      args.add(text(String.valueOf(like.escapeChar())));
    } else if (node instanceof TimestampDiff difference) {
      args.add(text(difference.unit()));
    } else if ((node instanceof Md5 || node instanceof Sha1) && args.get(0) instanceof Cast bytes) {
      args.set(0, bytes.child());
    } else if (node instanceof UnixTime time) {
      return List.of(
          time.left().dataType() instanceof StringType
              ? new GetTimestamp(
                  time.left(), time.right(), DataTypes.TimestampType, "", time.timeZoneId(), true)
              : new Cast(time.left(), DataTypes.TimestampType, time.timeZoneId(), EvalMode.ANSI()));
    } else if (args.size() == 2 && args.get(1) instanceof Literal span) {
      // A constant interval is a count of months or of microseconds.
      if (node instanceof DateAddYMInterval || node instanceof TimestampAddYMInterval) {
        args.set(1, new Literal(span.value(), DataTypes.IntegerType));
      } else if (node instanceof TimestampAddInterval
          && span.dataType() instanceof DayTimeIntervalType) {
        args.set(1, new Literal(span.value(), DataTypes.LongType));
      }
    }
    return args;
  }

  /** LIKE ANY and its kin, as one LIKE for each pattern. */
  static Expression separately(MultiLikeBase many) {
    List<Expression> tests = new ArrayList<>();
    for (UTF8String pattern : CollectionConverters.asJava(many.patterns())) {
      Expression test = new Like(many.child(), new Literal(pattern, many.child().dataType()), '\\');
      tests.add(many.isNotSpecified() ? new Not(test) : test);
    }
    return join(tests, many instanceof LikeAllBase);
  }

  private static Expression join(List<Expression> tests, boolean all) {
    if (tests.size() == 1) {
      return tests.get(0);
    }
    Expression left = join(tests.subList(0, tests.size() / 2), all);
    Expression right = join(tests.subList(tests.size() / 2, tests.size()), all);
    return all ? new And(left, right) : new Or(left, right);
  }

  private static Literal text(String value) {
    return Literal.create(value, DataTypes.StringType);
  }

  static Expr literal(Literal literal) {
    String type = typeOf(literal);
    Object value = literal.value();
    if (value == null) {
      return Expr.literal(null, type);
    }
    return Expr.literal(
        switch (type) {
          case "texts" -> throw new Declined("a constant list");
          case "float" -> Double.toString(((Number) value).doubleValue());
          case "date" -> DateTimeUtils.daysToLocalDate((Integer) value).toString();
          case "timestamp" -> DateTimeUtils.microsToInstant((Long) value).toString();
          default -> value instanceof Decimal exact ? exact.toPlainString() : value.toString();
        },
        type);
  }

  static String typeOf(Expression node) {
    String name = node.dataType().simpleString();
    String type = node.dataType() instanceof DecimalType ? name : TYPES.get(name);
    if (type == null) {
      throw new Declined("a value of type " + name);
    }
    return type;
  }

  private static String describe(Expression node) {
    if (node instanceof Cast cast) {
      return "a cast from %s to %s"
          .formatted(cast.child().dataType().simpleString(), cast.dataType().simpleString());
    } else if (node instanceof BinaryOperator operator) {
      return "the operator " + operator.sqlOperator();
    } else if (node instanceof SubtractDates || node instanceof SubtractTimestamps) {
      return "an interval between two times";
    } else if (node instanceof ExtractValue) {
      return "a part of a nested value";
    }
    String name = node.prettyName();
    if (node instanceof StaticInvoke call) {
      name =
          INVOKED.getOrDefault(
              call.staticObject().getSimpleName() + "." + call.functionName(), call.functionName());
    } else if (node instanceof Invoke call) {
      name =
          INVOKED.getOrDefault(
              call.targetObject().dataType().simpleString().replaceAll(".*\\.", "")
                  + "."
                  + call.functionName(),
              call.functionName());
    }
    return "the function " + name + "()";
  }
}

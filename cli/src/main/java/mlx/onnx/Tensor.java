package mlx.onnx;

import ai.onnx.proto.OnnxMl.AttributeProto;
import ai.onnx.proto.OnnxMl.TensorProto;
import ai.onnx.proto.OnnxMl.TensorProto.DataType;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A value in a graph: an input, a constant, or an operator's result. A tensor belongs to no graph,
 * and a file holds only those that its outputs need. Operators broadcast as ONNX defines.
 */
public final class Tensor {
  private static final Set<String> ROUNDING = Set.of("Exp", "Log", "MatMul", "Pow", "Sin", "Tanh");
  private static final Set<String> SETTLING = Set.of("Ceil", "Floor", "Round", "Sign");

  public static final Tensor TRUE = constant(Literals.truth(true));
  public static final Tensor FALSE = constant(Literals.truth(false));
  public static final Tensor NAN = of(Double.NaN);

  /** The operator, or empty for an input. */
  final String op;

  final List<Tensor> inputs;
  final List<AttributeProto> attributes;
  private final DataType type;
  private final boolean rounded;

  private Tensor(String op, DataType type, List<Tensor> inputs, List<AttributeProto> attributes) {
    this.op = op;
    this.type = type;
    this.inputs = List.copyOf(inputs);
    this.attributes = attributes;
    rounded =
        type == DataType.DOUBLE
            && !SETTLING.contains(op)
            && (ROUNDING.contains(op) || inputs.stream().anyMatch(Tensor::isRounded));
  }

  /** An input, which {@link OnnxFile#input} names. */
  public static Tensor input(DataType type) {
    return call("", type, List.of());
  }

  /** The first result of any operator. */
  public static Tensor call(
      String op, DataType type, List<Tensor> inputs, AttributeProto... attributes) {
    return new Tensor(op, type, inputs, List.of(attributes));
  }

  public static Tensor constant(TensorProto value) {
    return call(
        OnnxFile.CONSTANT,
        DataType.forNumber(value.getDataType()),
        List.of(),
        Literals.attribute("value", value));
  }

  public static Tensor of(double number) {
    return constant(Literals.numbers(number).toBuilder().clearDims().build());
  }

  public static Tensor of(String text) {
    return constant(Literals.texts(List.of(text)).toBuilder().clearDims().build());
  }

  public static Tensor vector(double... values) {
    return constant(Literals.numbers(values));
  }

  /** A matrix whose rows, of this width, lie end to end. */
  public static Tensor matrix(double[] values, int width) {
    TensorProto.Builder matrix = Literals.numbers(values).toBuilder();
    return constant(matrix.setDims(0, values.length / width).addDims(width).build());
  }

  public static Tensor integers(long... values) {
    return constant(Literals.integers(values));
  }

  /** Matrices of one type, side by side. */
  public static Tensor beside(List<Tensor> parts) {
    Tensor first = parts.get(0);
    return parts.size() == 1
        ? first
        : call("Concat", first.type, parts, Literals.attribute("axis", 1));
  }

  public DataType type() {
    return type;
  }

  public boolean isText() {
    return type == DataType.STRING;
  }

  /** Whether its last bits depend on the runtime's mathematics, or on the order of a sum. */
  public boolean isRounded() {
    return rounded;
  }

  /** An operator whose result has the type of this, its first operand. */
  public Tensor apply(String name, Tensor... others) {
    return call(name, type, Stream.concat(Stream.of(this), Stream.of(others)).toList());
  }

  /** An operator whose result is true or false. */
  public Tensor test(String name, Tensor... others) {
    return call(name, DataType.BOOL, apply(name, others).inputs);
  }

  public Tensor plus(Tensor other) {
    return apply("Add", other);
  }

  public Tensor plus(double number) {
    return number == 0 ? this : plus(of(number));
  }

  public Tensor minus(Tensor other) {
    return apply("Sub", other);
  }

  public Tensor times(Tensor other) {
    return apply("Mul", other);
  }

  public Tensor times(double number) {
    return number == 1 ? this : times(of(number));
  }

  public Tensor over(Tensor other) {
    return apply("Div", other);
  }

  public Tensor over(double number) {
    return number == 1 ? this : over(of(number));
  }

  public Tensor floor() {
    return apply("Floor");
  }

  public Tensor abs() {
    return apply("Abs");
  }

  /** Without the fraction. */
  public Tensor truncated() {
    return minus(remainder(of(1)));
  }

  /** The remainder, which has the sign of this. */
  public Tensor remainder(Tensor divisor) {
    return call("Mod", type, List.of(this, divisor), Literals.attribute("fmod", 1));
  }

  /** The remainder, from 0 up to the divisor. */
  public Tensor modulo(double divisor) {
    return minus(over(divisor).floor().times(divisor));
  }

  /** Within the limits. ONNX does not say what becomes of NaN. */
  public Tensor clip(double least, double greatest) {
    return apply("Clip", of(least), of(greatest));
  }

  public Tensor is(Tensor other) {
    return test("Equal", other);
  }

  public Tensor is(double number) {
    return is(of(number));
  }

  public Tensor below(Tensor other) {
    return test("Less", other);
  }

  public Tensor below(double number) {
    return below(of(number));
  }

  public Tensor above(double number) {
    return of(number).below(this);
  }

  public Tensor atLeast(Tensor other) {
    return test("GreaterOrEqual", other);
  }

  public Tensor isNan() {
    return test("IsNaN");
  }

  public Tensor isWhole() {
    return is(floor());
  }

  /** Whether the whole text matches a pattern of RE2. */
  public Tensor matches(String pattern) {
    return call(
        "RegexFullMatch", DataType.BOOL, List.of(this), Literals.attribute("pattern", pattern));
  }

  public Tensor not() {
    return equals(TRUE) ? FALSE : equals(FALSE) ? TRUE : apply("Not");
  }

  public Tensor and(Tensor other) {
    return connect("And", other, TRUE);
  }

  public Tensor or(Tensor other) {
    return connect("Or", other, FALSE);
  }

  /** Most of an expression's parts can neither fail nor be missing, and so cost no operator. */
  private Tensor connect(String name, Tensor other, Tensor neutral) {
    if (equals(neutral) || other.equals(neutral.not())) {
      return other;
    }
    return other.equals(neutral) || equals(neutral.not()) ? this : apply(name, other);
  }

  /** One value where this is true, and the other where it is false. */
  public Tensor choose(Tensor then, Tensor otherwise) {
    if (equals(TRUE) || equals(FALSE)) {
      return equals(TRUE) ? then : otherwise;
    }
    // ONNX Runtime has no Where for truth values.
    return then.type == DataType.BOOL
        ? and(then).or(not().and(otherwise))
        : call("Where", then.type, List.of(this, then, otherwise));
  }

  /** With a number in place of NaN. */
  public Tensor orElse(double number) {
    return isNan().choose(of(number), this);
  }

  /** With NaN in place of an infinity. */
  public Tensor finite() {
    return test("IsInf").choose(NAN, this);
  }

  public Tensor as(DataType other) {
    return other == type
        ? this
        : call("Cast", other, List.of(this), Literals.attribute("to", other.getNumber()));
  }

  public Tensor asNumber() {
    return as(DataType.DOUBLE);
  }

  /** The number at the place of each text among the keys, or else the last argument. */
  public Tensor lookUp(List<String> keys, double[] values, double otherwise) {
    return lookUp(Literals.texts(keys), values, otherwise);
  }

  /** The same for numbers. */
  public Tensor lookUp(double[] keys, double[] values, double otherwise) {
    return lookUp(Literals.numbers(keys), values, otherwise);
  }

  private Tensor lookUp(TensorProto keys, double[] values, double otherwise) {
    if (values.length == 0) {
      return of(otherwise).like(this);
    }
    return call(
        "LabelEncoder",
        DataType.DOUBLE,
        List.of(this),
        Literals.attribute("keys_tensor", keys),
        Literals.attribute("values_tensor", Literals.numbers(values)),
        Literals.attribute("default_tensor", Literals.numbers(otherwise)));
  }

  /** The entries of this vector at the positions, in their shape. */
  public Tensor at(Tensor positions) {
    return apply("Gather", positions.as(DataType.INT64));
  }

  /** The rows of this matrix at a column of positions. */
  public Tensor rows(Tensor positions) {
    return at(positions.flat());
  }

  /** These columns of this matrix. */
  public Tensor columns(long... positions) {
    return call("Gather", type, List.of(this, integers(positions)), Literals.attribute("axis", 1));
  }

  /** How many of some rising limits each value has reached, by a binary search. */
  public Tensor rank(double[] limits) {
    int widest = Integer.highestOneBit(limits.length);
    double[] padded = new double[2 * widest];
    Arrays.setAll(padded, i -> i > 0 && i <= limits.length ? limits[i - 1] : Double.NaN);
    Tensor table = vector(padded);
    Tensor rank = of(0);
    for (int step = widest; step > 0; step /= 2) {
      Tensor further = rank.plus(step);
      rank = atLeast(table.at(further)).choose(further, rank);
    }
    return rank;
  }

  /** A column with the sum of each row. */
  public Tensor sums() {
    return apply("ReduceSum", integers(1));
  }

  /** A column with the position of each row's largest value; the first wins a tie. */
  public Tensor largest() {
    return call("ArgMax", DataType.INT64, List.of(this), Literals.attribute("axis", 1));
  }

  /** A column as a vector. */
  public Tensor flat() {
    return apply("Squeeze", integers(1));
  }

  /** Repeated to the other's shape. */
  public Tensor like(Tensor other) {
    return apply("Expand", call("Shape", DataType.INT64, List.of(other)));
  }
}

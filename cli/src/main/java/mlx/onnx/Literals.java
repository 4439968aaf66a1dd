package mlx.onnx;

import ai.onnx.proto.OnnxMl.AttributeProto;
import ai.onnx.proto.OnnxMl.AttributeProto.AttributeType;
import ai.onnx.proto.OnnxMl.TensorProto;
import ai.onnx.proto.OnnxMl.TensorProto.DataType;
import com.google.protobuf.ByteString;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Vectors and attributes in ONNX's stored form. */
public final class Literals {
  private Literals() {}

  private static TensorProto.Builder of(DataType type) {
    return TensorProto.newBuilder().setDataType(type.getNumber());
  }

  public static TensorProto numbers(double... values) {
    TensorProto.Builder vector = of(DataType.DOUBLE).addDims(values.length);
    Arrays.stream(values).forEach(vector::addDoubleData);
    return vector.build();
  }

  static TensorProto integers(long... values) {
    TensorProto.Builder vector = of(DataType.INT64).addDims(values.length);
    Arrays.stream(values).forEach(vector::addInt64Data);
    return vector.build();
  }

  public static TensorProto bytes(IntStream values) {
    TensorProto.Builder vector = of(DataType.UINT8);
    values.forEach(vector::addInt32Data);
    return vector.addDims(vector.getInt32DataCount()).build();
  }

  public static TensorProto texts(List<String> values) {
    TensorProto.Builder vector = of(DataType.STRING).addDims(values.size());
    values.forEach(text -> vector.addStringData(ByteString.copyFromUtf8(text)));
    return vector.build();
  }

  static TensorProto truth(boolean value) {
    return of(DataType.BOOL).addInt32Data(value ? 1 : 0).build();
  }

  private static AttributeProto.Builder named(String name, AttributeType type) {
    return AttributeProto.newBuilder().setName(name).setType(type);
  }

  public static AttributeProto attribute(String name, long value) {
    return named(name, AttributeType.INT).setI(value).build();
  }

  public static AttributeProto attribute(String name, IntStream values) {
    AttributeProto.Builder list = named(name, AttributeType.INTS);
    values.forEach(list::addInts);
    return list.build();
  }

  static AttributeProto attribute(String name, String value) {
    return named(name, AttributeType.STRING).setS(ByteString.copyFromUtf8(value)).build();
  }

  public static AttributeProto attribute(String name, TensorProto value) {
    return named(name, AttributeType.TENSOR).setT(value).build();
  }
}

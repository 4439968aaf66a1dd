package mlx.onnx;

import ai.onnx.proto.OnnxMl.AttributeProto;
import ai.onnx.proto.OnnxMl.GraphProto;
import ai.onnx.proto.OnnxMl.TensorProto.DataType;
import ai.onnx.proto.OnnxMl.ValueInfoProto;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A product of matrices in floats, with its terms added in order. That fixes every bit of it. */
public final class OrderedSum {
  private static final AttributeProto BODY = body();

  private OrderedSum() {}

  /** The row {@code start}, plus each column of the inputs times its row of the weights. */
  public static Tensor of(Tensor start, Tensor inputs, Tensor weights) {
    Tensor first = start.as(DataType.FLOAT).like(inputs.columns(0));
    Tensor columns = inputs.as(DataType.FLOAT).apply("Unsqueeze", Tensor.integers(2));
    return Tensor.call(
        "Scan",
        DataType.FLOAT,
        List.of(first, columns, weights.as(DataType.FLOAT)),
        BODY,
        Literals.attribute("num_scan_inputs", 2),
        Literals.attribute("scan_input_axes", IntStream.of(1, 0)));
  }

  private static AttributeProto body() {
    GraphProto.Builder body = GraphProto.newBuilder().setName("term");
    Stream.of("Scan:sum", "Scan:column", "Scan:row").forEach(name -> body.addInput(floats(name)));
    body.addNodeBuilder()
        .setOpType("Mul")
        .addInput("Scan:column")
        .addInput("Scan:row")
        .addOutput("Scan:term");
    body.addNodeBuilder()
        .setOpType("Add")
        .addInput("Scan:sum")
        .addInput("Scan:term")
        .addOutput("Scan:next");
    body.addOutput(floats("Scan:next"));
    return AttributeProto.newBuilder()
        .setName("body")
        .setType(AttributeProto.AttributeType.GRAPH)
        .setG(body)
        .build();
  }

  private static ValueInfoProto floats(String name) {
    ValueInfoProto.Builder value = ValueInfoProto.newBuilder().setName(name);
    value.getTypeBuilder().getTensorTypeBuilder().setElemType(DataType.FLOAT_VALUE);
    return value.build();
  }
}

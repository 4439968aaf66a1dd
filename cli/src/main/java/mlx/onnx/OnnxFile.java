package mlx.onnx;

import ai.onnx.proto.OnnxMl.GraphProto;
import ai.onnx.proto.OnnxMl.ModelProto;
import ai.onnx.proto.OnnxMl.NodeProto;
import ai.onnx.proto.OnnxMl.TypeProto;
import ai.onnx.proto.OnnxMl.ValueInfoProto;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import mlx.core.Version;
import mlx.runtime.common.MlxException;

/** Collects a graph's inputs and outputs, and writes them with all that lies between. */
public final class OnnxFile {
  /** In place of a width, for a vector with one value for each row. */
  public static final int FLAT = 0;

  static final String CONSTANT = "Constant";

  private static final long MOST_BYTES = 2_000_000_000;
  private static final int IR_VERSION = 10;
  private static final int OPSET = 21;
  private static final int ML_OPSET = 5;
  private static final String ML_DOMAIN = "ai.onnx.ml";
  private static final Set<String> ML_OPERATORS = Set.of("LabelEncoder", "TreeEnsemble");

  private final ModelProto.Builder model = ModelProto.newBuilder();
  private final GraphProto.Builder graph = GraphProto.newBuilder();
  private final Set<String> ports = new HashSet<>();
  private final Map<String, Tensor> outputs = new LinkedHashMap<>();
  private final Map<Tensor, String> names = new HashMap<>();

  /** The result of each distinct node, so that what is built twice is computed once. */
  private final Map<NodeProto, String> results = new HashMap<>();

  private long bytes;

  public OnnxFile(String name) {
    graph.setName(name);
    model.setIrVersion(IR_VERSION).setProducerName("mlx").setProducerVersion(Version.number());
    model.addOpsetImportBuilder().setDomain("").setVersion(OPSET);
    model.addOpsetImportBuilder().setDomain(ML_DOMAIN).setVersion(ML_OPSET);
  }

  /** Names an input, which has any number of rows of this width. */
  public void input(String name, Tensor input, int width, String description) {
    graph.addInput(port(name, input, width, description));
    names.put(input, name);
  }

  public void output(String name, Tensor value, int width, String description) {
    graph.addOutput(port(name, value, width, description));
    outputs.put(name, value);
  }

  public void property(String key, String value) {
    model.addMetadataPropsBuilder().setKey(key).setValue(value);
  }

  private ValueInfoProto port(String name, Tensor value, int width, String description) {
    if (!ports.add(name)) {
      throw MlxException.badData(
          "the column '" + name + "' has the name of one of the graph's outputs",
          "Train on data in which it has another name.");
    }
    TypeProto.Tensor.Builder type =
        TypeProto.Tensor.newBuilder().setElemType(value.type().getNumber());
    type.getShapeBuilder().addDimBuilder().setDimParam("N");
    if (width != FLAT) {
      type.getShapeBuilder().addDimBuilder().setDimValue(width);
    }
    return ValueInfoProto.newBuilder()
        .setName(name)
        .setDocString(description)
        .setType(TypeProto.newBuilder().setTensorType(type))
        .build();
  }

  public void writeTo(OutputStream out) throws IOException {
    outputs.forEach(
        (name, value) ->
            graph.addNode(
                NodeProto.newBuilder().setOpType("Identity").addInput(add(value)).addOutput(name)));
    model.setGraph(graph).build().writeTo(out);
  }

  /** Adds a tensor after all that it needs. A graph may be deeper than the stack. */
  private String add(Tensor last) {
    Deque<Tensor> waiting = new ArrayDeque<>(List.of(last));
    while (!waiting.isEmpty()) {
      Tensor next = waiting.peek();
      List<Tensor> needed = next.inputs.stream().filter(one -> !names.containsKey(one)).toList();
      if (needed.isEmpty()) {
        names.computeIfAbsent(waiting.pop(), one -> results.computeIfAbsent(node(one), this::add));
      }
      needed.forEach(waiting::push);
    }
    return Objects.requireNonNull(names.get(last));
  }

  private NodeProto node(Tensor tensor) {
    return NodeProto.newBuilder()
        .setOpType(tensor.op)
        .setDomain(ML_OPERATORS.contains(tensor.op) ? ML_DOMAIN : "")
        .addAllInput(tensor.inputs.stream().map(names::get).toList())
        .addAllAttribute(tensor.attributes)
        .build();
  }

  private String add(NodeProto node) {
    String name = unused(node.getOpType() + "_" + results.size());
    if (node.getOpType().equals(CONSTANT)) {
      graph.addInitializer(node.getAttribute(0).getT().toBuilder().setName(name));
    } else if (node.getOpType().equals("StringSplit")) {
      graph.addNode(node.toBuilder().addOutput(name).addOutput(unused(name + "_counts")));
    } else {
      graph.addNode(node.toBuilder().addOutput(name));
    }
    bytes += node.getSerializedSize();
    if (bytes > MOST_BYTES) {
      throw MlxException.badData(
          "the graph is larger than the 2 GB of an ONNX file", "Train a smaller model.");
    }
    return name;
  }

  private String unused(String name) {
    return ports.contains(name) ? unused("_" + name) : name;
  }
}

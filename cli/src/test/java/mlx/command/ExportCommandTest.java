package mlx.command;

import static org.junit.jupiter.api.Assertions.assertEquals;

import ai.onnx.proto.OnnxMl.ModelProto;
import ai.onnx.proto.OnnxMl.StringStringEntryProto;
import ai.onnx.proto.OnnxMl.TensorProto.DataType;
import ai.onnx.proto.OnnxMl.ValueInfoProto;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import mlx.testing.Data;
import mlx.testing.Synthetic;
import mlx.testing.Workdir;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExportCommandTest {
  @TempDir Path dir;

  @Test
  void aGraphHasAnInputForEachRawColumn() throws IOException {
    Workdir sh = new Workdir(dir);
    sh.run(
        "mlx recode '%s' --rename Age=years --fill years=mean | mlx train --target Survived --features years,Sex -o m.mlx",
        Data.bundled("titanic.csv"));
    sh.run("mlx export -m m.mlx -o m.onnx").says("Sex: text", "Age: a number");
    ModelProto model = ModelProto.parseFrom(sh.bytes("m.onnx"));
    assertEquals(
        List.of("Sex STRING [N, 1]", "Age DOUBLE [N, 1]"), ports(model.getGraph().getInputList()));
    assertEquals(
        List.of("prediction INT64 [N]", "probabilities DOUBLE [N, 2]"),
        ports(model.getGraph().getOutputList()));
    assertEquals(
        Map.of(
            "target", "Survived", "classes", "[\"0\",\"1\"]", "positive", "1", "threshold", "0.5"),
        model.getMetadataPropsList().stream()
            .collect(
                Collectors.toMap(
                    StringStringEntryProto::getKey, StringStringEntryProto::getValue)));
  }

  private static List<String> ports(List<ValueInfoProto> ports) {
    return ports.stream()
        .map(
            port ->
                "%s %s %s"
                    .formatted(
                        port.getName(),
                        DataType.forNumber(port.getType().getTensorType().getElemType()),
                        port.getType().getTensorType().getShape().getDimList().stream()
                            .map(
                                dim ->
                                    dim.hasDimParam() ? dim.getDimParam() : "" + dim.getDimValue())
                            .toList()))
        .toList();
  }

  @Test
  void theOutputsNameSaysWhatToWrite() {
    Workdir sh = new Workdir(dir);
    sh.fails(2, "mlx export -m m.mlx -o m.pmml", ".onnx or .mlx");
    sh.fails(2, "mlx export -m m.mlx -o new.mlx --prepared", "--prepared is for an ONNX graph");
  }

  @Test
  void anInputCannotHaveAnOutputsName() {
    Workdir sh = new Workdir(dir);
    sh.write(
        "t.csv", String.join("\n", Synthetic.lines(50, 1)).replaceFirst("^x", "probabilities"));
    sh.run("mlx train t.csv --target two --features probabilities --learner logistic -o m.mlx");
    sh.fails(3, "mlx export -m m.mlx -o m.onnx", "'probabilities'", "another name");
  }
}

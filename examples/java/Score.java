import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import mlx.runtime.Prediction;
import mlx.runtime.Predictor;

/** Prints a model's prediction for each row of a CSV file: {@code Score MODEL FILE}. */
public final class Score {
  /** A quoted or bare cell, and what ends it. A real program would use its own CSV library. */
  private static final Pattern CELL =
      Pattern.compile("\\G(?:\"((?:[^\"]++|\"\")*+)\"|([^,\r\n]*))(,|\r\n?|\n|\\z)");

  private Score() {}

  public static void main(String[] args) throws IOException {
    Predictor model = Predictor.load(Path.of(args[0]));
    List<List<String>> lines = read(Path.of(args[1]));
    List<String> header = lines.get(0);
    for (int r = 1; r < lines.size(); r++) {
      Map<String, String> row = new HashMap<>();
      for (int c = 0; c < header.size(); c++) {
        row.put(header.get(c), lines.get(r).get(c));
      }
      Prediction prediction = model.predict(row);
      System.out.print(model.labels().isEmpty() ? prediction.value() : prediction.label());
      model.labels().forEach(label -> System.out.print("," + prediction.probability(label)));
      System.out.println();
      for (String problem : prediction.problems()) {
        System.err.println("row " + r + ": " + problem);
      }
    }
  }

  private static List<List<String>> read(Path file) throws IOException {
    List<List<String>> lines = new ArrayList<>();
    List<String> cells = new ArrayList<>();
    Matcher cell = CELL.matcher(Files.readString(file));
    while (cell.find() && !(cells.isEmpty() && cell.group().isEmpty())) {
      cells.add(cell.group(1) == null ? cell.group(2) : cell.group(1).replace("\"\"", "\""));
      if (!cell.group(3).equals(",")) {
        lines.add(cells);
        cells = new ArrayList<>();
      }
    }
    return lines;
  }
}

package mlx.command;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import mlx.testing.Data;
import mlx.testing.Workdir;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PredictCommandTest {
  private static final String HEADER = "Pclass,Sex,Age,SibSp,Parch,Fare,Embarked";

  private static Workdir sh;

  @BeforeAll
  static void train(@TempDir Path dir) throws IOException {
    sh = new Workdir(dir);
    Files.copy(Data.bundled("titanic.csv"), sh.path("t.csv"));
    sh.run(
        "mlx recode t.csv --set 'Family = SibSp + Parch + 1' --cast Pclass=text --drop-na Embarked"
            + " | mlx split --hold test.parquet=0.25 --stratify Survived"
            + " | mlx recode --fill Age=mean --bucket Size=Family:1,2,5,12 --scale Fare"
            + " | mlx index -c Embarked -o train.parquet");
    sh.run("mlx train train.parquet --target Survived -o m.mlx");
    sh.run("mlx predict -m m.mlx t.csv -o all.parquet");
  }

  @Test
  void rawShuffledColumnsWithNoTargetScoreAsThePreparedTableDoes() {
    sh.run(
        "mlx sql 'select Embarked, Fare, Parch, SibSp, Age, Sex, Pclass from t' t=t.csv -o raw.csv");
    sh.run("mlx predict -m m.mlx raw.csv -o raw.parquet");
    double[] raw = sh.numbers("raw.parquet", "prob_1");

    for (String part : List.of("train.parquet", "test.parquet")) {
      sh.run("mlx predict -m m.mlx %s -o part.parquet", part);
      double[] expected =
          Arrays.stream(sh.numbers("part.parquet", "PassengerId"))
              .map(id -> raw[(int) id - 1])
              .toArray();
      assertArrayEquals(expected, sh.numbers("part.parquet", "prob_1"));
    }
  }

  @Test
  void everyRowAndColumnComesBackUntouched() {
    List<JsonNode> scored = sh.rows("all.parquet");
    scored.forEach(
        row -> ((ObjectNode) row).remove(List.of("prediction", "prob_0", "prob_1", "actual")));

    assertEquals(sh.rows("t.csv").toString(), scored.toString());
  }

  @Test
  void keepAndOutputChooseTheColumns() {
    assertEquals(
        "Sex,prediction,prob_0,prob_1,actual",
        sh.run("mlx predict -m m.mlx t.csv --keep Sex --to csv").lines().get(0));
    assertEquals(
        List.of("PassengerId,Survived", "1,0", "2,1"),
        sh.run("mlx predict -m m.mlx t.csv --output 'PassengerId,Survived=prediction' --to csv")
            .lines()
            .subList(0, 3));
  }

  @Test
  void aScoreAtTheThresholdIsPositive() {
    double score = sh.numbers("all.parquet", "prob_1")[0];

    assertEquals(
        "1",
        sh.run("mlx predict -m m.mlx t.csv --threshold %s --output prediction --to csv", score)
            .lines()
            .get(1));
    assertEquals(
        "0",
        sh.run(
                "mlx predict -m m.mlx t.csv --threshold %s --output prediction --to csv",
                Math.nextUp(score))
            .lines()
            .get(1));
  }

  @Test
  void unseenLevelsAndMissingValuesAreCounted() {
    sh.write("new.csv", HEADER, "4,male,,0,0,7,X", "1,female,30,0,0,,S");

    assertEquals(
        3,
        sh.run("mlx predict -m m.mlx new.csv --to csv")
            .says(
                "Pclass (1 row)",
                "Embarked (1 row)",
                "1 row had a missing value in Age",
                "Fare (1 row)")
            .lines()
            .size());
  }

  @Test
  void aMissingNeededColumnIsNamed() {
    sh.write("short.csv", HEADER.replace(",Parch", ""), "3,male,22,1,7.25,S");

    sh.fails(3, "mlx predict -m m.mlx short.csv -o none.parquet", "'Parch'");
    assertFalse(sh.files().contains("none.parquet"));
  }

  @Test
  void anEmptyBatchGivesAnEmptyTable() {
    sh.write("none.csv", HEADER);

    assertEquals(
        List.of(HEADER + ",prediction,prob_0,prob_1"),
        sh.run("mlx predict -m m.mlx none.csv --to csv").lines());
  }

  @Test
  void aMeanLearnedFromOtherRowsIsRefused() {
    sh.run("mlx recode test.parquet --fill Age=mean -o other.parquet");

    sh.fails(3, "mlx predict -m m.mlx other.parquet", "Age");
  }

  @Test
  void preparedInputIsWarnedOfUnlessDeclared() {
    sh.run("mlx recode train.parquet -o train.csv");
    sh.run("mlx predict -m m.mlx train.parquet -o expected.parquet");

    sh.run("mlx predict -m m.mlx train.csv -o wrong.parquet").says("warning", "--prepared");
    sh.run("mlx predict -m m.mlx train.csv --prepared -o right.parquet").doesNotSay("warning");
    assertArrayEquals(
        sh.numbers("expected.parquet", "prob_1"), sh.numbers("right.parquet", "prob_1"));
  }

  @Test
  void valuesFarFromTrainingAreWarnedOf() {
    sh.run("mlx recode t.csv --set 'Age = Age * 365' -o days.csv");

    sh.run("mlx predict -m m.mlx days.csv -o days.parquet").says("most values of Age lie outside");
  }

  @Test
  void scoringTwiceLosesNoColumn() {
    sh.run("mlx predict -m m.mlx all.parquet -o twice.parquet")
        .says("'prediction' is now 'prediction_input'");

    assertArrayEquals(
        sh.numbers("all.parquet", "prob_1"), sh.numbers("twice.parquet", "prob_1_input"));
  }

  @Test
  void predictionsRememberWhetherTheRowsWereTrainedOn() {
    sh.run("mlx evaluate all.parquet").says("warning", "train");
    sh.run("mlx predict -q -m m.mlx test.parquet | mlx evaluate").doesNotSay("warning");
  }

  @Test
  void aRowThatFailsAFilterOnTheTargetIsScoredButHasNoActual() {
    sh.run(
        "mlx recode t.csv --where 'Parch > 0' | mlx train --target Parch --trees 3 -o parch.mlx");
    sh.run("mlx predict -m parch.mlx t.csv -o parch.parquet");

    for (JsonNode row : sh.rows("parch.parquet")) {
      assertEquals(
          row.get("Parch").asInt() > 0,
          row.get("actual").isNumber() && row.get("prediction").isNumber());
    }
  }
}

package mlx.runtime.expr;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import mlx.runtime.common.Json;
import mlx.runtime.common.MlxException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Damaged trees and the bounds. The results are held to Spark's by ExpressionTreesTest. */
class EvaluatorTest {
  private static final List<Class<?>> INPUTS = List.of(Long.class, String.class);
  private static final Expr N = Expr.input(0, "long");
  private static final Expr S = Expr.input(1, "text");

  private static Expr call(String op, String type, Expr... args) {
    return Expr.call(op, type, List.of(args));
  }

  private static Expr text(String value) {
    return Expr.literal(value, "text");
  }

  private static Expr whole(int value) {
    return Expr.literal(Integer.toString(value), "int");
  }

  private static Expr read(String json) {
    return Json.read(Json.parse(json, "tree"), Expr.class, "tree");
  }

  private static Object evaluate(Expr tree, String text) {
    return Evaluator.of(tree, INPUTS).evaluate(new Object[] {7L, text});
  }

  private static String refusal(Expr tree) {
    return assertThrows(IllegalArgumentException.class, () -> Evaluator.of(tree, INPUTS))
        .getMessage();
  }

  @Test
  void isStoredInTheDocumentedForm() {
    String json =
        "{'op':'add','type':'long','args':[{'op':'input','type':'long','value':'0'},"
            + "{'op':'literal','type':'long','value':'1'}]}";
    Expr tree = read(json.replace('\'', '"'));
    assertEquals(8L, evaluate(tree, ""));
    assertEquals(json, Json.write(tree).replace('"', '\''));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '"',
      textBlock =
          """
          'op':'exec','type':'long'; no operator 'exec'
          'op':'literal','type':'blob'; no type 'blob'
          'op':'literal','type':'decimal(39,0)'; no type 'decimal(39,0)'
          'op':'literal','type':'int','value':'2147483648'; '2147483648' is no int
          'op':'literal','type':'boolean','value':'maybe'; 'maybe' is no boolean
          'op':'literal','type':'date','value':'2021-02-29'; '2021-02-29' is no date
          'op':'literal','type':'decimal(2,1)','value':'10'; '10' is no decimal
          'op':'literal','type':'decimal(2,1)','value':'1e999999999'; '1e999999999' is no decimal
          'op':'literal','type':'long','args':[N]; a literal or an input has arguments
          'op':'literal','type':'texts'; an expression gives a list, which is no cell
          'op':'input','type':'long','value':'2'; no input '2'
          'op':'input','type':'long','value':'-1'; no input '-1'
          'op':'input','type':'long'; no input ''
          'op':'input','type':'long','value':'1'; input 1 is not of type long
          'op':'input','type':'int','value':'0'; input 0 is not of type int
          'op':'abs','type':'long','args':[N],'value':'1'; an operator has a value
          'op':'add','type':'long','args':[N]; add does not have the types 'long -> long'
          'op':'add','type':'long','args':[N,S]; add does not have the types 'long text -> long'
          'op':'abs','type':'text','args':[N]; abs does not have the types 'long -> text'
          'op':'cast','type':'date','args':[N]; cast does not have the types 'long -> date'
          'op':'like','type':'boolean','args':[S,S,S]; like cannot take its argument 3
          """)
  void refusesADamagedTree(String fields, String message) {
    String json = fields.replace('\'', '"').replace("N", Json.write(N)).replace("S", Json.write(S));
    assertEquals(message, refusal(read("{" + json + "}")));
  }

  @Test
  void theDeepestTreeSurvivesJsonAndSerialisation() throws Exception {
    Expr tree = N;
    for (int depth = 1; depth < Expr.DEEPEST; depth++) {
      tree = call("negate", "long", tree);
    }
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(Evaluator.of(read(Json.write(tree)), INPUTS));
    }
    Object copy = new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
    assertEquals(-7L, ((Evaluator) copy).evaluate(new Object[] {7L, ""}));
    assertEquals("an expression is nested too deeply", refusal(call("abs", "long", tree)));
  }

  @Test
  void takesNoMorePartsThanStated() {
    assertEquals(7L, evaluate(Expr.call("least", "long", Collections.nCopies(9_999, N)), ""));
    assertEquals(
        "an expression has too many parts",
        refusal(Expr.call("least", "long", Collections.nCopies(10_000, N))));
  }

  static List<Expr> greedy() {
    Expr most = whole(Integer.MAX_VALUE);
    Expr large = call("repeat", "text", S, whole(100));
    return List.of(
        call("repeat", "text", S, most),
        call("pad_left", "text", S, most, S),
        call("replace", "text", S, text("a"), S),
        call("contains", "boolean", large, S),
        call("regex_replace", "text", S, text(""), S, whole(1)),
        call("regex_replace", "text", S, text(".+"), text("$0".repeat(100_000)), whole(1)),
        call("regex_find", "boolean", text("a"), S),
        call("size", "int", call("regex_extract_all", "texts", S, text("(?=(.*))"), whole(1))),
        call("size", "int", call("split", "texts", large, text("a"))),
        call("cast", "decimal(9,0)", S),
        Expr.call("concat", "text", Collections.nCopies(9_000, S)),
        Expr.call("concat", "text", Collections.nCopies(3_000, large)));
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("greedy")
  void boundsTheWorkOnOneCell(Expr tree) {
    MlxException e = assertThrows(MlxException.class, () -> evaluate(tree, "a".repeat(100_000)));
    assertTrue(e.problem().endsWith(" for one cell"), e.problem());
  }

  @Test
  void likeNeverBacktracks() {
    Expr like = call("like", "boolean", S, text("%a".repeat(30) + "%b"), text("\\"));
    assertEquals(false, evaluate(like, "a".repeat(100_000)));
    assertEquals(true, evaluate(like, "a".repeat(100_000) + "b"));
  }

  @Test
  void readsADecimalWithAnEnormousExponentAtOnce() {
    Expr cast = call("try_cast", "decimal(9,2)", S);
    assertEquals(0.0, evaluate(cast, "1e-999999999"));
    assertNull(evaluate(cast, "1e999999999"));
  }

  @Test
  void threadsWithTheirOwnPatternsDoNotDisturbEachOther() {
    Evaluator find =
        Evaluator.of(call("regex_extract", "text", text("0123456789"), S, whole(0)), INPUTS);
    IntStream.range(0, 20_000)
        .parallel()
        .forEach(i -> assertEquals("" + i % 10, find.evaluate(new Object[] {0L, "" + i % 10})));
  }
}

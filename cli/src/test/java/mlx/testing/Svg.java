package mlx.testing;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.NodeList;
import org.xml.sax.SAXException;

/** Reads charts back. */
public final class Svg {
  private Svg() {}

  /** Every line of text in a chart, which must be well-formed XML. */
  public static List<String> texts(byte[] svg) {
    try {
      NodeList texts =
          DocumentBuilderFactory.newDefaultInstance()
              .newDocumentBuilder()
              .parse(new ByteArrayInputStream(svg))
              .getElementsByTagName("text");
      return IntStream.range(0, texts.getLength())
          .mapToObj(i -> texts.item(i).getTextContent())
          .toList();
    } catch (IOException | ParserConfigurationException | SAXException e) {
      throw new AssertionError("not well-formed", e);
    }
  }

  /** Asserts that the chart shows each of these as a whole line. */
  public static void assertShows(byte[] svg, String... lines) {
    List<String> texts = texts(svg);
    for (String line : lines) {
      if (!texts.contains(line)) {
        throw new AssertionError("expected '" + line + "' among " + texts);
      }
    }
  }
}

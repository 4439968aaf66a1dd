package mlx.table.xlsx;

import com.fasterxml.aalto.stax.InputFactoryImpl;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/**
 * A cursor in one XML file of a workbook. It ignores namespaces, in which alone the strict form of
 * xlsx differs from the usual one.
 */
final class XmlPart implements Closeable {
  private final InputStream in;
  private final XMLStreamReader xml;

  XmlPart(InputStream in) throws IOException {
    XMLInputFactory factory = new InputFactoryImpl();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    this.in = in;
    try {
      this.xml = factory.createXMLStreamReader(in);
    } catch (XMLStreamException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  /**
   * Moves to the next element's start, unless the element {@code parent} or the file ends first.
   */
  boolean nextWithin(String parent) throws IOException {
    try {
      while (xml.hasNext()) {
        xml.next();
        if (xml.isStartElement()) {
          return true;
        } else if (xml.isEndElement() && is(parent)) {
          return false;
        }
      }
      return false;
    } catch (XMLStreamException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  /** Moves to the next element of this name, if there is one. */
  boolean next(String name) throws IOException {
    while (nextWithin("")) {
      if (is(name)) {
        return true;
      }
    }
    return false;
  }

  boolean is(String name) {
    return xml.getLocalName().equals(name);
  }

  /** The attribute's value; empty if the element has none. */
  String attribute(String name) {
    for (int i = 0; i < xml.getAttributeCount(); i++) {
      if (xml.getAttributeLocalName(i).equals(name)) {
        return xml.getAttributeValue(i);
      }
    }
    return "";
  }

  boolean isSet(String attribute) {
    return attribute(attribute).matches("1|true");
  }

  String text() throws IOException {
    try {
      return xml.getElementText();
    } catch (XMLStreamException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  /** The text of a string that may be in several styles, without its phonetic guide. */
  String richText() throws IOException {
    String parent = xml.getLocalName();
    StringBuilder text = new StringBuilder();
    boolean phonetic = false;
    while (nextWithin(parent)) {
      phonetic |= is("rPh");
      if (is("t") && !phonetic) {
        text.append(text());
      }
    }
    return text.toString();
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}

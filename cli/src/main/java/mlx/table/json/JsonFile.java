package mlx.table.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.io.JsonEOFException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringWriter;
import java.nio.charset.Charset;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import mlx.core.Context;
import mlx.engine.OrderedExecutor;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.table.Limits;
import mlx.table.Names;
import mlx.table.RawColumn;
import mlx.table.infer.Evidence;
import mlx.table.infer.Heading;
import mlx.table.infer.RawBlock;
import mlx.table.infer.Survey;
import mlx.table.infer.TextFile;
import mlx.table.read.Encodings;
import mlx.table.read.Input;
import mlx.table.read.ReadOptions;
import org.jspecify.annotations.Nullable;

/**
 * JSON Lines, or an array of objects. Nested objects become dotted columns, and arrays stay JSON
 * text. Strings count as quoted fields, so digits in them stay text.
 */
public final class JsonFile implements TextFile {
  private static final int BLOCK_CHARACTERS = 4 << 20;
  private static final int BLOCK_CELLS = 8 << 20;
  private static final int MANY_KEYS = 1000;
  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS, JsonReadFeature.ALLOW_YAML_COMMENTS)
          .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNestingDepth(Limits.NESTING)
                  .maxStringLength(Limits.RECORD_BYTES)
                  .build())
          .build();

  private static final String BLANK = "(?:\\s++|(?://|#)[^\\r\\n]*+|/\\*(?s:.*?)\\*/)*+";
  private static final Pattern OBJECTS =
      Pattern.compile(BLANK + "(\\[" + BLANK + ")?\\{" + BLANK + "[\"}]|\\s*+\\[\\s*+\\{");
  private static final Pattern ARRAY = Pattern.compile(BLANK + "\\[");

  private record Cell(String name, String text, boolean quoted) {}

  private static final class NotAnObject extends JsonParseException {
    NotAnObject(JsonParser json) {
      super(json, "a JSON record is not an object, but an array or a bare value");
    }
  }

  private final Context context;
  private final Input input;
  private final ReadOptions options;
  private final Charset charset;
  private final Map<String, Integer> positions = new LinkedHashMap<>();
  private final Set<String> valued = new HashSet<>();
  private final Set<String> parents = new HashSet<>();
  private boolean array;

  /** A key that holds an array of objects or of arrays. */
  private @Nullable String nestedRecords;

  public JsonFile(Context context, Input input, ReadOptions options, Charset charset) {
    this.context = context;
    this.input = input;
    this.options = options;
    this.charset = charset;
  }

  /** Whether a file's first characters are JSON. CSV may start with a bracket too, as in [id]. */
  public static boolean starts(String head) {
    if (OBJECTS.matcher(head).lookingAt()) {
      return true;
    } else if (!ARRAY.matcher(head).lookingAt()) {
      return false;
    }
    try (JsonParser json = FACTORY.createParser(head)) {
      while (json.nextToken() != null) {
        json.skipChildren();
      }
      return true;
    } catch (JsonParseException e) {
      // The head may end anywhere in a token.
      return e instanceof JsonEOFException || e.getLocation().getCharOffset() >= head.length() - 1;
    } catch (IOException e) {
      return true;
    }
  }

  /** Warns where the rows were probably meant to be something other than the file's records. */
  public void doubtShape(Survey survey) {
    String pandas =
        positions.keySet().stream().filter(key -> key.endsWith(".0")).findFirst().orElse(null);
    if (survey.rows == 1 && !array && (nestedRecords != null || pandas != null)) {
      context
          .notes()
          .warn(
              input.name()
                  + ": is one JSON object, and so one row; "
                  + (nestedRecords != null
                      ? "if the rows are in '%1$s', take them out with jq '.%1$s'"
                          .formatted(nestedRecords)
                      : "if pandas wrote it, write it again with orient='records'"));
    } else if (positions.size() > MANY_KEYS
        && survey.rows > 2
        && survey.columns.stream().filter(key -> key.filled() == 1).count() * 2
            > positions.size()) {
      context
          .notes()
          .warn(
              "%s: most of its %s occur only once, and each became a column; if they are data, make them values"
                  .formatted(input.name(), Words.count(positions.size(), "key")));
    }
  }

  @Override
  public Input input() {
    return input;
  }

  @Override
  public Shape shape() {
    // A key that is null wherever it is not an object gives no column of its own.
    List<String> keys =
        positions.keySet().stream()
            .map(key -> parents.contains(key) && !valued.contains(key) ? "" : key)
            .toList();
    String description = array ? "JSON array" : "JSON Lines";
    String given = options.layout().names();
    return given == null
        ? new Shape(Heading.renamed(keys, options), List.of(), true, description)
        : new Shape(Names.given(given, keys.size(), input.name()), keys, true, description);
  }

  @Override
  public Quoting quoting(List<Evidence> columns) {
    return Quoting.JSON;
  }

  @Override
  public <T> void scan(Function<RawBlock, T> work, Predicate<T> sink) {
    try (InputStream in = Encodings.open(input, charset);
        OrderedExecutor<T> pipeline = new OrderedExecutor<>(context, sink)) {
      array = startsArray(in);
      BlockReader pass = new BlockReader(block -> pipeline.submit(() -> work.apply(block.seal())));
      if (options.badRows() == null || array) {
        pass.whole(in);
      } else {
        pass.byLine(in);
      }
      pass.flush();
      pipeline.finish();
    } catch (StreamConstraintsException e) {
      throw (e.getOriginalMessage().contains("nesting")
              ? Limits.tooDeep(input.name())
              : Limits.recordTooLong(input.name()))
          .causedBy(e);
    } catch (JsonProcessingException e) {
      boolean keyless = e instanceof NotAnObject && positions.isEmpty();
      throw MlxException.badData(
              input.name()
                  + (e.getLocation() == null ? "" : ", line " + e.getLocation().getLineNr())
                  + ": "
                  + problem(e),
              keyless
                  ? "Write each record as {\"name\": value, …}, or turn arrays into CSV with jq -r '.[] | @csv'."
                  : array
                      ? "Correct it there."
                      : "Correct the line, or set such records aside with mlx ingest --bad-rows FILE.")
          .causedBy(e);
    } catch (IOException e) {
      throw input.unreadable(e);
    }
  }

  /** What is wrong with some JSON, without the parser's account of where. */
  public static String problem(JsonProcessingException failure) {
    return (failure instanceof NotAnObject ? "" : "malformed JSON: ")
        + failure.getOriginalMessage().replaceFirst("(?s) \\((start marker|for ).*|\n.*", "");
  }

  private static boolean startsArray(InputStream in) throws IOException {
    in.mark(Input.HEAD_BYTES);
    String head = new String(in.readNBytes(Input.HEAD_BYTES), UTF_8);
    in.reset();
    return ARRAY.matcher(head).lookingAt();
  }

  /** One pass, which gathers records into blocks. */
  private final class BlockReader {
    private final Predicate<RawBlock> sink;
    private final Map<String, Cell> record = new LinkedHashMap<>();
    private RawBlock block = new RawBlock(input.name() + ", line ", 0);
    private long characters;
    private long recordCharacters;
    private boolean wanted = true;

    BlockReader(Predicate<RawBlock> sink) {
      this.sink = sink;
    }

    void whole(InputStream in) throws IOException {
      try (JsonParser json = FACTORY.createParser(in)) {
        for (JsonToken token; wanted && (token = json.nextToken()) != null; ) {
          if (!array || !isOuterBracket(json, token)) {
            long line = json.currentTokenLocation().getLineNr();
            read(json);
            keep(line);
          }
        }
      }
    }

    private boolean isOuterBracket(JsonParser json, JsonToken token) {
      return token == JsonToken.END_ARRAY
          || (token == JsonToken.START_ARRAY && json.getParsingContext().getParent().inRoot());
    }

    /** A parser for each line, so that one fault does not end the file. */
    void byLine(InputStream in) throws IOException {
      ByteArrayOutputStream text = new ByteArrayOutputStream();
      long line = 1;
      for (int next = 0; wanted && next >= 0; ) {
        next = in.read();
        if (next >= 0 && next != '\n') {
          text.write(next);
        } else {
          oneLine(text.toByteArray(), line++);
          text.reset();
        }
        if (text.size() > Limits.RECORD_BYTES) {
          throw Limits.recordTooLong(input.name() + ", line " + line);
        }
      }
    }

    private void oneLine(byte[] text, long line) throws IOException {
      try (JsonParser json = FACTORY.createParser(text)) {
        if (json.nextToken() != null) {
          read(json);
          if (json.nextToken() != null) {
            throw new JsonParseException(json, "more follows the object");
          }
          keep(line);
        }
      } catch (JsonProcessingException e) {
        block.badRows.add(new RawBlock.BadRow(line, problem(e), text));
        grow(text.length);
      }
    }

    private void read(JsonParser json) throws IOException {
      record.clear();
      recordCharacters = 0;
      if (json.currentToken() != JsonToken.START_OBJECT) {
        throw new NotAnObject(json);
      }
      members(json, "");
    }

    private void members(JsonParser json, String prefix) throws IOException {
      while (json.nextToken() == JsonToken.FIELD_NAME) {
        String name = prefix.isEmpty() ? json.currentName() : prefix + json.currentName();
        JsonToken token = json.nextToken();
        if (token == JsonToken.START_OBJECT) {
          parents.add(name);
          members(json, name + ".");
          continue;
        }
        Cell cell =
            new Cell(
                name,
                text(json, token),
                token == JsonToken.VALUE_STRING || token == JsonToken.START_ARRAY);
        if (token == JsonToken.START_ARRAY
            && (cell.text().startsWith("[{") || cell.text().startsWith("[["))) {
          nestedRecords = name;
        }
        if (record.put(name, cell) != null) {
          throw new JsonParseException(json, "the key '" + name + "' occurs twice");
        }
        Limits.checkColumns(record.size(), input.name());
        checkLength(recordCharacters += cell.text().length(), json);
      }
    }

    private void checkLength(long length, JsonParser json) {
      if (length > Limits.RECORD_BYTES) {
        throw Limits.recordTooLong(input.name() + ", line " + json.currentLocation().getLineNr());
      }
    }

    private String text(JsonParser json, JsonToken token) throws IOException {
      return switch (token) {
        case VALUE_NULL -> "";
        case VALUE_NUMBER_FLOAT ->
            json.getText().indexOf('.') >= 0
                ? json.getText()
                : Double.toString(json.getDoubleValue());
        case START_ARRAY -> arrayText(json);
        default -> json.getText();
      };
    }

    private String arrayText(JsonParser json) throws IOException {
      StringWriter text = new StringWriter();
      try (JsonGenerator copy = FACTORY.createGenerator(text)) {
        for (int depth = 0; ; json.nextToken()) {
          copy.copyCurrentEventExact(json);
          checkLength(text.getBuffer().length(), json);
          depth +=
              json.currentToken().isStructStart() ? 1 : json.currentToken().isStructEnd() ? -1 : 0;
          if (depth == 0) {
            break;
          }
        }
      }
      return text.toString();
    }

    private void keep(long line) {
      for (Cell cell : record.values()) {
        RawColumn column =
            block.column(positions.computeIfAbsent(cell.name(), name -> positions.size()));
        column.pad(block.rows());
        column.add(cell.text(), cell.quoted());
        if (cell.quoted() || !cell.text().isEmpty()) {
          valued.add(cell.name());
        }
      }
      Limits.checkColumns(positions.size(), input.name());
      block.endRow(line);
      grow(recordCharacters + record.size() + 1);
    }

    private void grow(long size) {
      characters += size;
      if (characters > BLOCK_CHARACTERS || block.cells() > BLOCK_CELLS) {
        flush();
      }
    }

    void flush() {
      wanted = wanted && sink.test(block);
      block = new RawBlock(input.name() + ", line ", block.index() + 1);
      characters = 0;
    }
  }
}

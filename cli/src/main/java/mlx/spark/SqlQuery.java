package mlx.spark;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import org.antlr.v4.runtime.CharStreams;
import org.antlr.v4.runtime.Token;
import org.apache.spark.SparkThrowable;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.FunctionIdentifier;
import org.apache.spark.sql.catalyst.analysis.FunctionRegistry;
import org.apache.spark.sql.catalyst.analysis.UnresolvedAttribute;
import org.apache.spark.sql.catalyst.parser.ParseException;
import org.apache.spark.sql.catalyst.parser.SqlBaseLexer;
import org.apache.spark.sql.catalyst.plans.logical.Aggregate;
import org.apache.spark.sql.catalyst.plans.logical.Distinct;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.LocalRelation;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.ScriptTransformation;
import org.apache.spark.sql.catalyst.trees.TreeNode;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.TimestampNTZType;
import org.jspecify.annotations.Nullable;
import scala.jdk.javaapi.CollectionConverters;

/** A Spark SQL query over named tables. It can read those tables, and do nothing else. */
public final class SqlQuery {
  /** The name of the table on standard input. */
  public static final String STDIN = "t";

  /** The functions that call Java methods, or that take the name of a file. */
  private static final Set<String> REFUSED =
      Set.of(
          "reflect",
          "try_reflect",
          "java_method",
          "from_xml",
          "schema_of_xml",
          "from_avro",
          "from_protobuf",
          "to_protobuf");

  private static final Pattern MENTIONS_ROW = Pattern.compile("(?i)\\b_row\\b");

  private final SparkSession spark;
  private final String sql;
  private final LogicalPlan parsed;
  private final boolean usesRow;
  private final Map<String, Dataset<Row>> tables = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

  public SqlQuery(org.apache.spark.sql.SparkSession session, String sql) {
    this.spark = (SparkSession) session;
    this.sql = withoutSemicolons(sql);
    this.parsed = parse();
    this.usesRow = MENTIONS_ROW.matcher(sql).find();
    // The session, and so its registry, is this command's alone.
    FunctionRegistry functions = spark.sessionState().functionRegistry();
    for (FunctionIdentifier function : CollectionConverters.asJava(functions.listFunction())) {
      if (REFUSED.contains(function.funcName())) {
        functions.dropFunction(function);
      }
    }
    spark.conf().set("spark.sql.runSQLOnFiles", "false");
  }

  /**
   * The parser of queries takes none at the end, where a file has one, perhaps before a comment.
   */
  private static String withoutSemicolons(String sql) {
    SqlBaseLexer lexer = new SqlBaseLexer(CharStreams.fromString(sql));
    lexer.removeErrorListeners();
    int end = 0;
    for (Token token : lexer.getAllTokens()) {
      if (token.getChannel() == Token.DEFAULT_CHANNEL
          && token.getType() != SqlBaseLexer.SEMICOLON) {
        end = token.getStopIndex() + 1;
      }
    }
    return sql.substring(0, sql.offsetByCodePoints(0, end));
  }

  private LogicalPlan parse() {
    try {
      return spark.sessionState().sqlParser().parseQuery(sql);
    } catch (ParseException e) {
      throw MlxException.usage(
              "not a valid query: " + plain(e), "Only queries are allowed, such as SELECT or WITH.")
          .causedBy(e);
    }
  }

  /**
   * Gives a table a name. It has its row number only if the query asks, or DISTINCT would see it.
   */
  public void define(String name, Dataset<Row> table) {
    tables.put(name, table);
    (usesRow ? table : table.drop(Field.ROW)).createOrReplaceTempView(Field.quote(name));
  }

  /** Whether the query names the row number among its results. */
  public boolean selectsRow() {
    LogicalPlan plan = parsed;
    while (!(plan instanceof Project) && plan.children().size() == 1) {
      plan = plan.children().head();
    }
    return plan instanceof Project project
        && CollectionConverters.asJava(project.projectList()).stream()
            .anyMatch(
                item ->
                    item instanceof UnresolvedAttribute column
                        && column.nameParts().last().equals(Field.ROW));
  }

  /**
   * Hands the result to {@code use}, under the names that {@code naming} makes distinct. Standard
   * input is read only if the query needs it.
   */
  public void run(
      Supplier<Dataset<Row>> stdin,
      UnaryOperator<List<String>> naming,
      Consumer<Dataset<Row>> use) {
    try {
      Dataset<Row> rows = analyse(stdin);
      refuseScripts(rows.queryExecution().analyzed());
      if (tables.values().stream()
          .allMatch(table -> table.queryExecution().analyzed() instanceof LocalRelation)) {
        spark.conf().set("spark.sql.shuffle.partitions", 1);
      }
      use.accept(ordered(named(rows, naming)));
    } catch (Exception e) { // Scala throws checked exceptions undeclared.
      MlxException explained = explain(e);
      if (explained == null) {
        throw e;
      }
      throw explained.causedBy(e);
    }
  }

  private Dataset<Row> analyse(Supplier<Dataset<Row>> stdin) {
    try {
      // Parsed afresh, since a failed analysis leaves its marks on the tree.
      return org.apache.spark.sql.classic.Dataset.ofRows(spark, parse());
    } catch (Exception e) {
      if (e instanceof AnalysisException failure
          && !tables.containsKey(STDIN)
          && STDIN.equalsIgnoreCase(parameter(failure, "relationName"))) {
        define(STDIN, stdin.get());
        return analyse(stdin);
      } else if (e instanceof AnalysisException failure
          && String.valueOf(failure.getMessage()).contains("TIMESTAMP_NTZ")
          && takeLocalTimesAsUtc()) {
        return analyse(stdin);
      }
      throw e;
    }
  }

  /**
   * Spark refuses some uses of a time with no zone, such as a cast to seconds, that queries make of
   * every timestamp. Returns whether there was such a column.
   */
  private boolean takeLocalTimesAsUtc() {
    boolean found = false;
    for (Map.Entry<String, Dataset<Row>> table : Map.copyOf(tables).entrySet()) {
      Dataset<Row> rows = table.getValue();
      for (StructField field : rows.schema().fields()) {
        if (field.dataType() instanceof TimestampNTZType) {
          rows =
              rows.withColumn(
                  field.name(),
                  functions.col(Field.quote(field.name())).cast(DataTypes.TimestampType));
          found = true;
        }
      }
      define(table.getKey(), rows);
    }
    return found;
  }

  private static void refuseScripts(TreeNode<?> node) {
    if (node instanceof ScriptTransformation) {
      throw MlxException.usage(
          "TRANSFORM is not allowed, since it runs a program",
          "Pipe the table to it with --to csv.");
    }
    CollectionConverters.asJava(node.innerChildren()).forEach(SqlQuery::refuseScripts);
    CollectionConverters.asJava(node.children())
        .forEach(child -> refuseScripts((TreeNode<?>) child));
  }

  /** The rows under distinct names, and with at most one row number. */
  private static Dataset<Row> named(Dataset<Row> rows, UnaryOperator<List<String>> naming) {
    List<String> given = List.of(rows.columns());
    List<String> names = naming.apply(given);
    return names.equals(given) ? rows : rows.toDF(names.toArray(String[]::new));
  }

  /**
   * Groups come out in an order that depends on the machine, so they are sorted unless it was
   * given.
   */
  private static Dataset<Row> ordered(Dataset<Row> rows) {
    LogicalPlan plan = rows.queryExecution().analyzed();
    while (plan instanceof Project || plan instanceof Filter) {
      plan = plan.children().head();
    }
    Column[] keys =
        SparkTypes.fields(rows.schema()).stream()
            .filter(field -> field.type() != ColumnType.OTHER && field.type() != ColumnType.SPARSE)
            .map(field -> functions.col(Field.quote(field.name())))
            .toArray(Column[]::new);
    boolean grouped =
        plan instanceof Distinct
            || (plan instanceof Aggregate groups && groups.groupingExpressions().nonEmpty());
    return grouped && keys.length > 0 ? rows.sort(keys) : rows;
  }

  private @Nullable MlxException explain(Exception thrown) {
    if (thrown instanceof AnalysisException failure) {
      return explain(failure);
    }
    for (Throwable cause = thrown;
        cause != null && !(cause instanceof MlxException);
        cause = cause.getCause()) {
      // SQL's classes for cardinality, data, syntax and raised errors.
      if (cause instanceof SparkThrowable known
          && String.valueOf(known.getSqlState()).matches("(2[123]|42|P0).*")) {
        return MlxException.badData(
            "the query failed: " + plain(cause),
            "Leave out such rows, or use try_cast, try_divide and the like.");
      }
    }
    return null;
  }

  private MlxException explain(AnalysisException failure) {
    String condition = String.valueOf(failure.getCondition());
    if (condition.startsWith("UNRESOLVED_COLUMN")) {
      String name = parameter(failure, "objectName");
      List<String> known =
          tables.values().stream()
              .flatMap(table -> SparkTypes.fields(table.schema()).stream())
              .map(Field::name)
              .distinct()
              .toList();
      return MlxException.badData(
          "the query: no column '" + name + "'",
          known.isEmpty()
              ? "Name its table after FROM."
              : Words.didYouMean(name.substring(name.lastIndexOf('.') + 1), known));
    } else if (condition.equals("TABLE_OR_VIEW_NOT_FOUND")) {
      return MlxException.usage(
          "the query: no table '" + parameter(failure, "relationName") + "'",
          "Name each file after the query, as NAME=FILE; standard input is " + STDIN + ".");
    }
    String function = parameter(failure, "routineName");
    return REFUSED.contains(function.toLowerCase(Locale.ROOT))
        ? MlxException.usage(
            "the query: the function " + function + "() is not allowed",
            "A query may only read its tables.")
        : MlxException.usage("the query: " + plain(failure), "See the reference of Spark SQL.");
  }

  private static String parameter(AnalysisException failure, String key) {
    return failure.getMessageParameters().getOrDefault(key, "").replace("`", "");
  }

  /** The first line of Spark's message, without its codes. */
  private static String plain(Throwable failure) {
    String line = String.valueOf(failure.getMessage()).strip().lines().findFirst().orElse("");
    return line.replaceFirst("^\\[[A-Z_.0-9]+] ", "")
        .replaceFirst(" ?SQLSTATE: \\w+;?| If necessary set \"spark.*", "")
        .replaceFirst(";$", "");
  }
}

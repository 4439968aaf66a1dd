package mlx.recipe;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonSubTypes.Type;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/**
 * One thing that was done to a table, with all that it learned. The components of each record are
 * its stored form, and the names below are the only classes that a footer can bring to life.
 */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "step")
@JsonSubTypes({
  @Type(value = Assign.class, name = "set"),
  @Type(value = Where.class, name = "where"),
  @Type(value = DropMissing.class, name = "drop_na"),
  @Type(value = Sample.class, name = "sample"),
  @Type(value = Split.class, name = "split"),
  @Type(value = Fill.class, name = "fill"),
  @Type(value = Chained.class, name = "chained"),
  @Type(value = Bucket.class, name = "bucket"),
  @Type(value = Replace.class, name = "map"),
  @Type(value = Scale.class, name = "scale"),
  @Type(value = Index.class, name = "index"),
  @Type(value = TextFeatures.class, name = "textfeat"),
  @Type(value = Pca.class, name = "pca"),
  @Type(value = Keep.class, name = "keep"),
  @Type(value = Cast.class, name = "cast"),
  @Type(value = Rename.class, name = "rename"),
  @Type(value = Drop.class, name = "drop"),
})
public sealed interface Step
    permits Assign,
        Bucket,
        Cast,
        Chained,
        Drop,
        Fill,
        Index,
        Keep,
        Pca,
        Rename,
        Replace,
        RowFilter,
        Scale,
        TextFeatures {
  /** What the step did, as a sentence without its full stop. */
  String describe();

  /** The arguments after {@code mlx} that would learn the step again, without input or output. */
  List<String> command();

  /** How it computes columns. All its rules read the table as it was before the step. */
  default List<? extends Rule> rules() {
    return List.of();
  }

  /** The step with only some of its rules, of which at least one is needed. */
  default Step only(Predicate<Rule> needed) {
    return this;
  }

  /** Renames or removes columns, once the rules have written theirs. May change its argument. */
  default <T> Map<String, T> arrange(Map<String, T> columns) {
    return columns;
  }

  /** Whether other rows would have made it a different step. */
  default boolean learned() {
    return false;
  }
}

package mlx.runtime.step;

import com.fasterxml.jackson.annotation.JsonSubTypes;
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
  @JsonSubTypes.Type(value = Assign.class, name = "set"),
  @JsonSubTypes.Type(value = Where.class, name = "where"),
  @JsonSubTypes.Type(value = DropMissing.class, name = "drop_na"),
  @JsonSubTypes.Type(value = Sample.class, name = "sample"),
  @JsonSubTypes.Type(value = Split.class, name = "split"),
  @JsonSubTypes.Type(value = Fill.class, name = "fill"),
  @JsonSubTypes.Type(value = IterativeImputer.class, name = "chained"),
  @JsonSubTypes.Type(value = Bucket.class, name = "bucket"),
  @JsonSubTypes.Type(value = Replace.class, name = "map"),
  @JsonSubTypes.Type(value = Scale.class, name = "scale"),
  @JsonSubTypes.Type(value = Index.class, name = "index"),
  @JsonSubTypes.Type(value = TextFeatures.class, name = "textfeat"),
  @JsonSubTypes.Type(value = Pca.class, name = "pca"),
  @JsonSubTypes.Type(value = Keep.class, name = "keep"),
  @JsonSubTypes.Type(value = Cast.class, name = "cast"),
  @JsonSubTypes.Type(value = Rename.class, name = "rename"),
  @JsonSubTypes.Type(value = Drop.class, name = "drop"),
})
public interface Step {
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

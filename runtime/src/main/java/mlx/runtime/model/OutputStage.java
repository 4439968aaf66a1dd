package mlx.runtime.model;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What {@code calibrate} learned from held-out rows, which is applied to the members' mean. A
 * threshold that it chose is the outcome's.
 *
 * @param command the arguments after {@code mlx}
 * @param rows how many rows it learned from
 * @param fittedOn some of them, as the first member sees them
 */
public record OutputStage(
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Calibration calibration,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Intervals intervals,
    List<String> command,
    long rows,
    RowSketch fittedOn)
    implements Serializable {}

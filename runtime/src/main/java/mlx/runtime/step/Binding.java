package mlx.runtime.step;

/**
 * What a rule may need, beside its inputs' types, to get ready to run.
 *
 * @param format that of the model which replays the rule, whose scores must stay as they were
 */
public record Binding(ExpressionCompiler compiler, int format) {}

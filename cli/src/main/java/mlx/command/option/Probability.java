package mlx.command.option;

import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads an option's value as a number from 0 to 1. */
public final class Probability implements ITypeConverter<Double> {
  @Override
  public Double convert(String typed) {
    if (typed.matches("(\\d+\\.?\\d*|\\.\\d+)([eE]-?\\d+)?") && Double.parseDouble(typed) <= 1) {
      return Double.valueOf(typed);
    }
    throw new TypeConversionException("'" + typed + "' is not a number from 0 to 1");
  }
}

package mlx.testing;

import java.awt.Font;
import java.awt.font.FontRenderContext;
import ml.dmlc.xgboost4j.java.XGBoostJNI;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.LifecycleMethodExecutionExceptionHandler;
import org.junit.jupiter.api.extension.TestExecutionExceptionHandler;

/**
 * Trees need OpenMP and charts a font, and too many tests use them for each to say so. A test is
 * treated as one that {@link Needs} them when mlx asks for one and the machine does lack it.
 */
public final class NativeLibraries
    implements TestExecutionExceptionHandler, LifecycleMethodExecutionExceptionHandler {
  @Override
  public void handleTestExecutionException(ExtensionContext context, Throwable failure)
      throws Throwable {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      String said = cause.toString();
      if (said.contains("OpenMP") && fails(XGBoostJNI::XGBGetLastError)) {
        Programs.lacks(context, "OpenMP (libgomp1)");
      }
      if (said.matches("(?is).*font.*") && fails(NativeLibraries::measureText)) {
        Programs.lacks(context, "a font (fontconfig, fonts-dejavu-core, libharfbuzz0b)");
      }
    }
    throw failure;
  }

  @Override
  public void handleBeforeAllMethodExecutionException(ExtensionContext context, Throwable failure)
      throws Throwable {
    handleTestExecutionException(context, failure);
  }

  @Override
  public void handleBeforeEachMethodExecutionException(ExtensionContext context, Throwable failure)
      throws Throwable {
    handleTestExecutionException(context, failure);
  }

  private static void measureText() {
    new Font(Font.SANS_SERIF, Font.PLAIN, 12)
        .getStringBounds("x", new FontRenderContext(null, true, true));
  }

  private static boolean fails(Runnable probe) {
    try {
      probe.run();
      return false;
    } catch (RuntimeException | LinkageError | InternalError e) {
      return true;
    }
  }
}

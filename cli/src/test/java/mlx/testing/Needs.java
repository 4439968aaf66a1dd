package mlx.testing;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * Puts programs on the PATH of a test, or of a whole class, beside {@link Programs#BASE}. Where one
 * is absent the test is skipped, or with {@code CI=true} fails.
 */
@Target({ElementType.TYPE, ElementType.METHOD})
@Retention(RetentionPolicy.RUNTIME)
@ExtendWith(Programs.class)
public @interface Needs {
  String[] value();

  /** A shell command that must succeed too, such as {@code python3 -c 'import sklearn'}. */
  String check() default "";
}

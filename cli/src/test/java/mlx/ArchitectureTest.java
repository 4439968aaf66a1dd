package mlx;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/** The table of packages, and the rules that let many commands share one JVM. */
class ArchitectureTest {
  private static final JavaClasses MLX =
      new ClassFileImporter()
          .importUrl(Main.class.getProtectionDomain().getCodeSource().getLocation());

  /** A package, those that it may use, and why no others. It may also use what they may. */
  record Layer(String name, List<String> uses, String reason) {
    Stream<String> reach() {
      return Stream.concat(
          Stream.of(name),
          LAYERS.stream().filter(layer -> uses.contains(layer.name)).flatMap(Layer::reach));
    }
  }

  static final List<Layer> LAYERS =
      List.of(
          new Layer("client", List.of(), "every command waits for it to load"),
          new Layer("shell", List.of("client", "command"), "it runs commands as any caller does"),
          new Layer("server", List.of("client", "command"), "it only carries commands"),
          new Layer("command", List.of("view", "learn"), "a verb must not know where it runs"),
          new Layer("view", List.of("learn"), "it draws the others' results"),
          new Layer("learn", List.of("assess", "model"), "fitting is apart from showing"),
          new Layer("assess", List.of("model", "metric"), "judging a model needs no trainer"),
          new Layer("model", List.of("recipe", "metric"), "a model scores without its trainer"),
          new Layer("metric", List.of("table"), "figures apply to any tool's scores"),
          new Layer("recipe", List.of("table", "text"), "steps are recorded before any model is"),
          new Layer("text", List.of("core"), "tokens depend on the text alone"),
          new Layer("table", List.of("engine"), "reading and writing serve every verb alike"),
          new Layer("engine", List.of("core"), "it is the bottom of all that uses Spark"),
          new Layer("core", List.of(), "everything else stands on it"));

  @ParameterizedTest
  @FieldSource("LAYERS")
  void aPackageUsesOnlyThoseBelowIt(Layer layer) {
    String[] allowed = layer.reach().map(name -> "mlx." + name + "..").toArray(String[]::new);
    noClasses()
        .that()
        .resideInAPackage("mlx." + layer.name() + "..")
        .should()
        .dependOnClassesThat(resideInAnyPackage("mlx..").and(not(resideInAnyPackage(allowed))))
        .because(layer.reason())
        .check(MLX);
  }

  @Test
  void everyPackageIsInTheTable() {
    Stream<String> listed = LAYERS.stream().map(layer -> "mlx." + layer.name() + "..");
    classes()
        .should()
        .resideInAnyPackage(Stream.concat(Stream.of("mlx"), listed).toArray(String[]::new))
        .because("a package outside the table would escape its rules")
        .check(MLX);
  }

  @Test
  void packagesFormNoCycle() {
    slices()
        .matching("mlx.(*)..")
        .should()
        .beFreeOfCycles()
        .because("each can then be understood without those above it")
        .check(MLX);
  }

  @Test
  void theClientAndCoreUseOnlyTheJdk() {
    classes()
        .that()
        .resideInAnyPackage("mlx.client..", "mlx.core..")
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage("mlx..", "java..", "org.jspecify..")
        .because("they load for every command, even for --help")
        .check(MLX);
  }

  @Test
  void onlyCommandsUsePicocli() {
    noClasses()
        .that()
        .resideOutsideOfPackage("mlx.command..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("picocli..")
        .because("the same work also runs when a recipe is replayed, with no command line")
        .check(MLX);
  }

  @Test
  void viewsNeverUseSpark() {
    noClasses()
        .that()
        .resideInAPackage("mlx.view..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.apache.spark..")
        .because("a view is handed small results, and so cannot collect a whole table")
        .check(MLX);
  }

  @Test
  void commandsLeaveTheProcessAlone() {
    noClasses()
        .that()
        .resideOutsideOfPackages("mlx", "mlx.client..", "mlx.server..", "mlx.shell..")
        .should()
        .accessField(System.class, "in")
        .orShould()
        .accessField(System.class, "out")
        .orShould()
        .accessField(System.class, "err")
        .orShould()
        .callMethod(System.class, "getenv")
        .orShould()
        .callMethod(System.class, "getenv", String.class)
        .orShould()
        .callMethod(System.class, "exit", int.class)
        .because("the server's streams and environment are not the caller's")
        .check(MLX);
  }

  @Test
  void staticFieldsAreFinal() {
    fields()
        .that()
        .areStatic()
        .and()
        .areDeclaredInClassesThat()
        .resideOutsideOfPackage("mlx.engine..")
        .should()
        .beFinal()
        .because("commands run side by side, and share nothing but the Spark context")
        .check(MLX);
  }
}

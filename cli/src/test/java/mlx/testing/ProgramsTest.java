package mlx.testing;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.MethodOrderer.OrderAnnotation;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;

@TestMethodOrder(OrderAnnotation.class)
class ProgramsTest {
  private static int status(String... command) throws IOException, InterruptedException {
    return Programs.builder(List.of(command)).start().waitFor();
  }

  @Test
  @Order(1)
  @Needs(value = "nproc", check = "nproc --all")
  void aTestSeesWhatItDeclares() throws Exception {
    assertEquals(0, status("sh", "-c", "nproc"));
  }

  @Test
  @Order(2)
  void theNextTestDoesNot() throws Exception {
    assertEquals(127, status("nproc"));
    assertEquals(127, status("sh", "-c", "nproc"));
  }

  @Test
  @Tag("slow")
  void noTestStartsAProcessAnotherWay() {
    noClasses()
        .that()
        .doNotBelongToAnyOf(Programs.class)
        .should()
        .callConstructor(ProcessBuilder.class, List.class)
        .orShould()
        .callConstructor(ProcessBuilder.class, String[].class)
        .because("only Programs.builder hides the programs that a test has not declared")
        .check(
            new ClassFileImporter()
                .importUrl(Programs.class.getProtectionDomain().getCodeSource().getLocation()));
  }
}

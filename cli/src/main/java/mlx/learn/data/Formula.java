package mlx.learn.data;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Seeds;
import mlx.runtime.common.Words;

/**
 * A model formula, as R writes it: {@code +} adds terms, {@code -} removes them, {@code :} is an
 * interaction, {@code a*b} is {@code a + b + a:b}, a dot is every other column, {@code - 1} or
 * {@code + 0} drops the intercept, and {@code C(x)} makes a number a category.
 *
 * @param terms each a set of columns, with main effects first
 * @param named the columns that the formula spells out
 */
public record Formula(
    String target,
    List<Set<String>> terms,
    boolean intercept,
    Set<String> categorical,
    Set<String> named) {
  private static final int MAX_TERMS = 20_000;
  private static final int MAX_NESTING = 50;

  /** The columns, over all the terms that are formed on the way, even those that are removed. */
  private static final int MAX_WORK = 5_000_000;

  private static final Pattern TOKEN =
      Pattern.compile("\\s*+(`(?:[^`]++|``)*+`|[~+*:()-]|[^\\s~+*:()`-]++)\\s*+");

  /** Parses the text, where a dot stands for the {@code columns} but the target. */
  public static Formula parse(String text, List<String> columns) {
    return new Parser(text, columns).formula();
  }

  /**
   * A set's own hash is the sum of its names' hashes, which is nearly the same for x1, x2 and so
   * on.
   */
  private record FormulaTerm(Set<String> columns, long hash) {
    static FormulaTerm of(Set<String> columns) {
      return new FormulaTerm(
          columns, columns.stream().mapToLong(name -> Seeds.hash(0, name.hashCode())).sum());
    }
  }

  private static final class Parser {
    private final String text;
    private final List<String> columns;
    private final List<String> tokens = new ArrayList<>();
    private final Set<String> categorical = new HashSet<>();
    private final Set<String> named = new LinkedHashSet<>();
    private String target = "";
    private boolean intercept = true;
    private int position;
    private long work;

    Parser(String text, List<String> columns) {
      this.text = text;
      this.columns = columns;
      Matcher token = TOKEN.matcher(text);
      for (int end = 0; end < text.length(); end = token.end()) {
        if (!token.region(end, text.length()).lookingAt()) {
          throw wrong(text.isBlank() ? "it is empty" : "a backtick is not closed");
        }
        tokens.add(token.group(1));
      }
    }

    Formula formula() {
      target = name();
      expect("~");
      List<Set<String>> terms = new ArrayList<>(sum(0).stream().map(FormulaTerm::columns).toList());
      if (position < tokens.size()) {
        throw wrong("'" + tokens.get(position) + "' is out of place");
      }
      terms.sort(Comparator.comparingInt(Set::size));
      return new Formula(target, terms, intercept, categorical, named);
    }

    private Set<FormulaTerm> sum(int depth) {
      Set<FormulaTerm> terms = new LinkedHashSet<>();
      boolean adding = !take("-");
      do {
        if (take("1")) {
          intercept = adding;
        } else if (take("0")) {
          intercept = !adding;
        } else if (adding) {
          terms.addAll(crossing(depth));
          requireFew(terms.size());
        } else {
          terms.removeAll(crossing(depth));
        }
        adding = take("+");
      } while (adding || take("-"));
      return terms;
    }

    private Set<FormulaTerm> crossing(int depth) {
      Set<FormulaTerm> terms = interaction(depth);
      while (take("*")) {
        Set<FormulaTerm> other = interaction(depth);
        Set<FormulaTerm> products = products(terms, other);
        terms.addAll(other);
        terms.addAll(products);
        requireFew(terms.size());
      }
      return terms;
    }

    private Set<FormulaTerm> interaction(int depth) {
      Set<FormulaTerm> terms = atom(depth);
      while (take(":")) {
        terms = products(terms, atom(depth));
      }
      return terms;
    }

    private Set<FormulaTerm> products(Set<FormulaTerm> left, Set<FormulaTerm> right) {
      requireFew((long) left.size() * right.size());
      Set<FormulaTerm> terms = new LinkedHashSet<>();
      for (FormulaTerm one : left) {
        for (FormulaTerm other : right) {
          spend(one.columns.size() + other.columns.size());
          terms.add(
              FormulaTerm.of(
                  new LinkedHashSet<>(
                      Stream.concat(one.columns.stream(), other.columns.stream()).toList())));
        }
      }
      return terms;
    }

    private void spend(int more) {
      work += more;
      if (work > MAX_WORK) {
        throw wrong("it is too long to expand");
      }
    }

    private void requireFew(long terms) {
      if (terms > MAX_TERMS) {
        throw wrong("it has more than " + Words.count(MAX_TERMS, "term"));
      }
    }

    private Set<FormulaTerm> atom(int depth) {
      if (take("(")) {
        if (depth == MAX_NESTING) {
          throw wrong("its brackets nest too deep");
        }
        Set<FormulaTerm> inner = sum(depth + 1);
        expect(")");
        return inner;
      }
      Set<FormulaTerm> terms = new LinkedHashSet<>();
      if (take(".")) {
        spend(columns.size());
        columns.stream()
            .filter(column -> !column.equals(target))
            .forEach(column -> terms.add(FormulaTerm.of(Set.of(column))));
        return terms;
      }
      boolean asCategory = takeCall("C") || takeCall("factor");
      String column = name();
      if (asCategory) {
        expect(")");
        categorical.add(column);
      }
      named.add(column);
      terms.add(FormulaTerm.of(Set.of(column)));
      return terms;
    }

    private String name() {
      if (position == tokens.size() || "~+*:()-".contains(tokens.get(position))) {
        throw wrong(
            "a column is missing "
                + (position == 0 ? "at the start" : "after '" + tokens.get(position - 1) + "'"));
      }
      String token = tokens.get(position++);
      if (take("(")) {
        throw MlxException.usage(
            "--formula: a formula cannot call " + token + "()",
            "Make the column first, with mlx recode --set; for the target, there is --target-transform.");
      }
      return token.startsWith("`")
          ? token.substring(1, token.length() - 1).replace("``", "`")
          : token;
    }

    private boolean takeCall(String function) {
      return position + 1 < tokens.size()
          && tokens.get(position + 1).equals("(")
          && take(function)
          && take("(");
    }

    private boolean take(String token) {
      boolean found = position < tokens.size() && tokens.get(position).equals(token);
      position += found ? 1 : 0;
      return found;
    }

    private void expect(String token) {
      if (!take(token)) {
        throw wrong("'" + token + "' is missing");
      }
    }

    private MlxException wrong(String why) {
      return MlxException.usage(
          "--formula '" + text + "': " + why,
          "Write it as 'y ~ a + b + a:b', with awkward names in backticks.");
    }
  }
}

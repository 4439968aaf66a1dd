package mlx.launcher;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.List;
import mlx.testing.Needs;
import mlx.testing.Sh;
import mlx.testing.Workdir;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a person sees, in a real pseudo-terminal that tmux drives. */
class TerminalIT {
  /** {@code keys} types, and {@code see} waits for a pattern on the screen. */
  private static final String TMUX =
      """
      cp "$DATA/titanic.csv" .
      export HOME=$PWD
      unset XDG_STATE_HOME COLUMNS NO_COLOR
      t() { tmux -u -f /dev/null -S "$HOME/tmux" "$@"; }
      trap 't capture-pane -p >&2; t kill-server' EXIT
      open() { t new-session -d -x "$1" -y 50 sh -c "trap : INT; $2"'; echo "left $?"; sleep 600'; }
      keys() { t send-keys "$@"; }
      see() { pattern=$1; await 't capture-pane -pJ '"$2"' | grep -P -- "$pattern" >/dev/null'; }
      """;

  @TempDir Path dir;

  @Test
  @Needs("tmux")
  void theShellCompletesRunsPipesAndSurvivesCtrlC() {
    new Sh(dir)
        .run(
            TMUX
                + """
                open 150 'mlx shell'
                see '^mlx> '
                keys rec Tab tit Tab "--set 'Family = SibS" Tab " + 1' | split --strat" Tab Fami Tab
                see "recode titanic.csv --set 'Family = SibSp \\+ 1' \\| split --stratify Family"
                see '\\e\\[32mrecode' -e
                keys C-u "recode titanic.csv --where 'Age != 22' --keep Sex,Emb" Tab ' |' Enter
                keys 'show --to csv > out.csv; echo "status $?"' Enter
                see '^status 0'

                keys "sql 'select sum(hash(a.Age, b.Age, c.Age, d.Age)) from t a, t b, t c, t d'"
                keys ' t=titanic.csv' Enter
                see '^mlx sql \\[[#-]+\\]'
                keys C-c
                await '[ "$(t capture-pane -p | grep . | tail -n1)" = "mlx>" ]'
                keys 'mkdir d; cd d; x=kept' Enter
                await '[ -d d ] && [ "$(t capture-pane -p | grep . | tail -n1)" = "mlx>" ]'
                keys 'echo "$x in ${PWD##*/}"' Enter
                see '^kept in d'
                await '[ "$(t capture-pane -p | grep . | tail -n1)" = "mlx>" ]'
                keys C-d
                see '^left 0'

                t new-window 'mlx shell'
                see '^mlx> '
                keys Up Up
                see '^mlx> mkdir d'
                """);

    assertEquals("Sex,Embarked", new Workdir(dir).read("out.csv").lines().findFirst().orElse(""));
  }

  @Test
  void withoutATerminalTheShellRunsItsInput() {
    new Workdir(dir).write("t.csv", "a,b", "1,2");

    assertEquals(
        List.of("a,b", "1,3"),
        new Sh(dir)
            .attempt(
                """
                mlx shell </dev/null
                mlx shell <<'END'
                ingest -q t.csv | mlx recode -q --set 'b = b + 1' > t.parquet
                show t.parquet --to csv
                show absent.csv
                END
                """)
            .exited(1)
            .lines());
  }

  @Test
  @Needs("tmux")
  void aPreviewFitsTheTerminalAndLongWorkShowsTheTimeLeft() {
    new Sh(dir)
        .run(
            TMUX
                + """
                open 60 'mlx ingest -q titanic.csv; mlx train "$DATA/flights.csv.gz" -o m.mlx \\
                  --target dep_delay --features carrier,hour --trees 100000 --rate 0.0001'
                see '\\[[#-]+\\] +\\d+% \\d+:\\d\\d left'
                see '^ *PassengerId'
                t capture-pane -pJ | grep -m1 PassengerId | sed 's/ *$//' | grep -P '^.{30,60}$'
                keys C-c
                """);
  }

  /** What a shell offers for a verb, an option, a choice and a file, given {@code $line}. */
  private void assertCompletes(String script) {
    assertEquals(
        List.of("train", "--learner", "tsv", "titanic.csv"),
        new Sh(dir)
            .run(
                """
                touch titanic.csv
                for line in 'mlx tr' 'mlx train --lear' 'mlx show --to ts' 'mlx show tit'; do
                %s
                done
                """
                    .formatted(script))
            .lines());
  }

  @Test
  void bashCompletes() {
    assertCompletes(
        """
        . "$PREFIX/share/bash-completion/completions/mlx"
        read -ra COMP_WORDS <<<"$line"
        COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
        _mlx || true
        echo "${COMPREPLY[*]}"
        """);
  }

  @Test
  @Needs("fish")
  void fishCompletes() {
    assertCompletes(
        """
        HOME=$PWD fish -c 'source $argv[1]; complete -C $argv[2]' \\
          "$PREFIX/share/fish/vendor_completions.d/mlx.fish" "$line" | cut -f1
        """);
  }

  @Test
  @Needs({"tmux", "zsh"})
  void zshCompletes() {
    new Sh(dir)
        .run(
            TMUX
                + """
                open 100 'zsh -f'
                keys 'fpath+=("$PREFIX/share/zsh/site-functions"); autoload compinit; compinit -u; echo $((6*7))' Enter
                see '^42'
                keys 'mlx pred' Tab '--mod' Tab tit Tab '--to=ts' Tab
                see 'mlx predict --model=titanic.csv --to=tsv'
                """);
  }
}

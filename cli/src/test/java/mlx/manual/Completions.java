package mlx.manual;

import static java.util.stream.Collectors.joining;

import java.util.List;
import mlx.command.Manual;
import mlx.command.Manual.Argument;
import mlx.command.Manual.Page;

/** The completion scripts. They hold all that they offer, so Tab starts no JVM. */
final class Completions {
  private static final String NOTICE = "# Generated from mlx's picocli model; do not edit.\n";

  private Completions() {}

  static String bash(List<Page> pages) {
    return NOTICE
        + """
        # shellcheck shell=bash

        _mlx() {
          local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]}
          local verbs='%s'
          local options='' choices='' match
          # bash splits --to=csv into three words.
          if [[ $word == = ]]; then
            word=
          elif [[ $before == = ]]; then
            before=${COMP_WORDS[COMP_CWORD - 2]}
          fi
          case $COMP_CWORD:${COMP_WORDS[1]} in
            1:*) choices="$verbs help" options='--help --version' ;;
            2:help) choices=$verbs ;;
        %s  esac
          [[ $word != -* ]] || choices=$options
          COMPREPLY=()
          if [[ -n $choices ]]; then
            compopt +o default 2>/dev/null
            while IFS= read -r match; do COMPREPLY+=("$match"); done < <(compgen -W "$choices" -- "$word")
          else
            compopt -o filenames 2>/dev/null
            while IFS= read -r match; do COMPREPLY+=("$match"); done < <(compgen -f -- "$word")
          fi
        }
        complete -o default -F _mlx mlx
        """
            .formatted(names(pages), pages.stream().map(Completions::bash).collect(joining()));
  }

  private static String bash(Page page) {
    StringBuilder text = new StringBuilder("    *:" + page.name() + ")\n");
    String options = page.options().stream().flatMap(o -> o.names().stream()).collect(joining(" "));
    text.append("      options='" + options + "'\n      case $before in\n");
    for (Argument option : page.options()) {
      if (option.takesValue() && option.kind() != Manual.ValueKind.FILE) {
        text.append(bashCase(String.join(" | ", option.names()), option));
      }
    }
    page.positionals().stream()
        .filter(positional -> positional.kind() == Manual.ValueKind.CHOICE)
        .forEach(positional -> text.append(bashCase(page.name(), positional)));
    return text.append("      esac\n      ;;\n").toString();
  }

  /** A blank list of choices offers nothing, where an empty one would offer files. */
  private static String bashCase(String pattern, Argument argument) {
    String choices = argument.choices().isEmpty() ? " " : String.join(" ", argument.choices());
    return "        " + pattern + ") choices='" + choices + "' ;;\n";
  }

  static String zsh(List<Page> pages) {
    return "#compdef mlx\n"
        + NOTICE
        + """

        local -a verbs=(
        %s)
        if (( CURRENT == 2 )) || [[ $words[2] == help ]]; then
          _describe verb verbs
          return
        fi
        shift words
        (( CURRENT-- ))
        case $words[1] in
        %sesac
        """
            .formatted(
                pages.stream()
                    .map(page -> "  " + quote(page.name() + ":" + page.summary()) + "\n")
                    .collect(joining()),
                pages.stream().map(Completions::zsh).collect(joining()));
  }

  private static String zsh(Page page) {
    StringBuilder text = new StringBuilder("  " + page.name() + ")\n    _arguments -s -S");
    for (Argument option : page.options()) {
      String help = "[" + option.summary().replaceAll("[\\[\\]\\\\]", "\\\\$0") + "]";
      for (String name : option.names()) {
        String joint = name.startsWith("--") ? "=" : "+";
        String spec = option.takesValue() ? name + joint + help + zshValue(option) : name + help;
        text.append(" \\\n      ").append(quote((option.repeats() ? "*" : "") + spec));
      }
    }
    for (Argument positional : page.positionals()) {
      text.append(" \\\n      ")
          .append(quote((positional.repeats() ? "*" : "") + zshValue(positional)));
    }
    return text.append("\n    ;;\n").toString();
  }

  private static String zshValue(Argument argument) {
    return ":"
        + argument.label().replace(":", "\\:")
        + ":"
        + switch (argument.kind()) {
          case CHOICE -> "(" + String.join(" ", argument.choices()) + ")";
          case FILE -> "_files";
          case FLAG, COLUMN, TEXT -> " ";
        };
  }

  static String fish(List<Page> pages) {
    StringBuilder text = new StringBuilder(NOTICE);
    text.append(
        """

        function __mlx_verb_is
            set -l words (commandline -opc)
            test "$words[2]" = "$argv[1]"
        end

        complete -c mlx -n '__mlx_verb_is ""' -l help -d 'List the verbs'
        complete -c mlx -n '__mlx_verb_is ""' -l version -d 'Name the release'
        complete -c mlx -n '__mlx_verb_is help' -f -a '%s'
        """
            .formatted(names(pages)));
    for (Page page : pages) {
      text.append("\ncomplete -c mlx -n '__mlx_verb_is \"\"' -f -a " + page.name());
      text.append(" -d " + fishQuote(page.summary()) + "\n");
      for (Argument positional : page.positionals()) {
        if (positional.kind() == Manual.ValueKind.CHOICE) {
          text.append("complete -c mlx -n '__mlx_verb_is " + page.name());
          text.append("; and __fish_is_nth_token 2' -f -a '");
          text.append(String.join(" ", positional.choices()) + "'\n");
        }
      }
      page.options().forEach(option -> text.append(fish(page, option)));
    }
    return text.toString();
  }

  private static String fish(Page page, Argument option) {
    return ("complete -c mlx -n '__mlx_verb_is " + page.name() + "'")
        + option.names().stream()
            .map(
                name ->
                    name.startsWith("--") ? " -l " + name.substring(2) : " -s " + name.substring(1))
            .collect(joining())
        + switch (option.kind()) {
          case FLAG -> "";
          case FILE -> " -r";
          case CHOICE -> " -x -a '" + String.join(" ", option.choices()) + "'";
          case COLUMN, TEXT -> " -x";
        }
        + (" -d " + fishQuote(option.summary()) + "\n");
  }

  private static String names(List<Page> pages) {
    return pages.stream().map(Page::name).collect(joining(" "));
  }

  private static String quote(String text) {
    return "'" + text.replace("'", "'\\''") + "'";
  }

  private static String fishQuote(String text) {
    return "'" + text.replace("\\", "\\\\").replace("'", "\\'") + "'";
  }
}

# Generated from mlx's picocli model; do not edit.
# shellcheck shell=bash

_mlx() {
  local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]}
  local verbs='plot shell server'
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
    *:plot)
      options='-x --x -y --y --by --facet --value --stat --label --bins --top --sort --panels --points --seed --title --x-title --y-title --legend-title --size -o --out --plot --to -q --quiet -v --verbose --master --conf -h --help'
      case $before in
        -x | --x) choices=' ' ;;
        -y | --y) choices=' ' ;;
        --by) choices=' ' ;;
        --facet) choices=' ' ;;
        --value) choices=' ' ;;
        --stat) choices='count sum mean' ;;
        --label) choices=' ' ;;
        --bins) choices=' ' ;;
        --top) choices=' ' ;;
        --points) choices=' ' ;;
        --seed) choices=' ' ;;
        --title) choices=' ' ;;
        --x-title) choices=' ' ;;
        --y-title) choices=' ' ;;
        --legend-title) choices=' ' ;;
        --size) choices=' ' ;;
        --to) choices='png svg text' ;;
        --master) choices=' ' ;;
        --conf) choices=' ' ;;
        plot) choices='bar pie hist density box scatter line heatmap' ;;
      esac
      ;;
    *:shell)
      options='-h --help'
      case $before in
      esac
      ;;
    *:server)
      options='--json -q --quiet -h --help'
      case $before in
        server) choices='status stop' ;;
      esac
      ;;
  esac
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

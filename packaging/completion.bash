# shellcheck shell=bash
# Completion for bash. It asks the program for its commands, options and scenes, so it never falls behind.

# A command's options, one a line and the long name first, however the version of CLI11 lays them out.
_vinculum_options() {
  "$@" --help 2>/dev/null | sed -z 's/\n \{20,\}/ /g' | sed -n 's/^ \+\(-., *\)\?--/--/p'
}

_vinculum() {
  local program=$1 word=$2 previous=$3 command=${COMP_WORDS[1]} choices
  if ((COMP_CWORD == 1)); then
    choices="--help --version $("$program" --help | sed -n 's/^  \([a-z]\+\)  .*/\1/p')"
  elif [[ $word == -* ]]; then
    choices=$(_vinculum_options "$program" "$command" | sed 's/[^a-z-].*//')
  else
    case $previous in
      -o | --output | --summary) return ;;
      --method | --projection | --reformulation | --format)
        # The help lists an option's values as "a, b or c".
        choices=$({ _vinculum_options "$program" "$command" && _vinculum_options "$program" run; } |
          sed -n "/^$previous .* or /{s/;.*//; s/.*\(  \|: \)//; s/,\| or / /g; p; q}")
        ;;
      *)
        choices=$("$program" list | sed 's/ .*//')
        compopt -o filenames 2>/dev/null
        mapfile -t COMPREPLY < <(compgen -d -- "$word"; compgen -f -- "$word" | grep -iE '\.(ya?ml|urdf)$')
        ;;
    esac
  fi
  mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _vinculum vinculum

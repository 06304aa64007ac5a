# shellcheck shell=bash
# Completion for xsift in bash. The options and subcommands come from the command's own help.

_xsift() {
  local current=$2 previous=$3 help words
  help=$("$1" --help 2>/dev/null) || return
  case $previous in
    --backend) words='network hlqt twig' ;;
    --format) words='csv tsv jsonl' ;;
    --syntax) words='xpath rpeq' ;;
    -f | --dtd | --train) return ;;
    *)
      if [[ $current == -* ]]; then
        words=$(grep -oE '^  -[^ ]+( --[^ ]+)?' <<<"$help" | tr -d ,)
      elif [[ $previous == -* ]] && grep -qE -- "^  (-., )?$previous(, --[a-z-]+)? [^ -]" <<<"$help"; then
        # The option's value is no file. This fails, harmlessly, outside a real completion.
        compopt +o default 2>/dev/null
        return 0
      elif ((COMP_CWORD == 1)); then
        words=$(sed -nE 's/^  xsift ([a-z]+) .*/\1/p' <<<"$help" | sort -u)
      else
        return
      fi
      ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -o default -F _xsift xsift

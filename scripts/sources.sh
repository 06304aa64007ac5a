# shellcheck shell=bash
# Sourced by lint and format. Sorts the files under the script's arguments, or in the whole project, into the
# arrays cpp, python and shell, and moves to the project's root.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
paths=$(realpath --canonicalize-existing --relative-to="$root" -- "${@:-$root}") || exit 2
mapfile -t starts <<<"$paths"
cd "$root" || exit 2

cpp=() python=() shell=()
while IFS= read -r file; do
  file=${file#./}
  case $file in
    *.cpp | *.hpp | *.h) cpp+=("$file") ;;
    *.py | *.pyi) python+=("$file") ;;
    *.sh) shell+=("$file") ;;
    *) if head -n 1 "$file" | grep -qaE '^#!.*\b(ba)?sh$'; then shell+=("$file"); fi ;;
  esac
done < <(find "${starts[@]}" \( -path ./build -o -name programs -path '*tests/compat/*' -o -name __pycache__ -o -name '.?*' ! -name .ci \) -prune \
  -o -type f -print | sort -u)

#!/usr/bin/env bash
# Installs to a prefix, moves that elsewhere, and uses what it holds.
# shellcheck source=tests/support/checks.sh
source "$(dirname "$0")/../support/checks.sh"

cmake --install "$BUILD" --prefix "$WORK/first" >/dev/null
prefix="$WORK/moved here"
mv first "$prefix"
PATH=$prefix/bin:$PATH
if grep -rlF -e "$BUILD" -e "$SOURCE/" "$prefix"/lib*/cmake; then fail "the package files lead back to the checkout"; fi

# The skate's centre is at x = sin(t)^2 / 2.
vinculum run skate --columns '(x1 + x2)/2' --sample 10 >skate.csv
near "$(tail -n 1 skate.csv)" 0.147979484546652 1e-7

flags=$(sed -n 's/^CMAKE_CXX_FLAGS:STRING=//p' "$BUILD/CMakeCache.txt")
cmake -S "$prefix/share/doc/vinculum/example" -B example -DCMAKE_PREFIX_PATH="$prefix" -DCMAKE_CXX_FLAGS="$flags" >/dev/null
cmake --build example >/dev/null
# The period is 4 K(sin(release/2)), and the pull at the bottom 3 - 2 cos(release).
same "$(example/periods | sed -n 2p)" " 90 degrees: period 7.41629871, pull 3.00"
same "$(example/periods | sed -n 3p)" "150 degrees: period 11.07225258, pull 4.73"

completions() {
  trap - ERR
  COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)) COMPREPLY=()
  _vinculum vinculum "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}" || true
  echo "${COMPREPLY[*]}"
}
# shellcheck source=packaging/completion.bash
source "$prefix/share/bash-completion/completions/vinculum"
same "$(completions vinculum sw)" sweep
same "$(completions vinculum run ska)" skate
same "$(completions vinculum run skate --tol)" --tolerance
same "$(completions vinculum run skate --method e)" "emprk euler"
same "$(completions vinculum run skate --projection f)" full

for command in $(completions vinculum ''); do
  [[ $command == -* ]] || grep -qx ".B $command" "$prefix/share/man/man1/vinculum.1" || fail "the man page lacks $command"
done

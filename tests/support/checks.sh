# shellcheck shell=bash
# For tests that drive the programs as a user's shell does. They are called with the build folder as their
# argument, find vinculum on the PATH, and run in an empty folder of their own.
set -euo pipefail
export LC_ALL=C.UTF-8

SOURCE=$(readlink -f "$(dirname "${BASH_SOURCE[0]}")/../..")
BUILD=$(readlink -f "$1")
WORK=$(mktemp -d)
export SOURCE BUILD PATH=$BUILD/bin:$PATH
export HOME=$WORK XDG_CONFIG_HOME=$WORK/.config XDG_DATA_HOME=$WORK/.data XDG_CACHE_HOME=$WORK/.cache
trap 'rm -rf "$WORK"' EXIT
trap 'echo "FAIL: ${BASH_SOURCE[0]}:$LINENO: $BASH_COMMAND" >&2' ERR
set -o errtrace
cd "$WORK"

fail() {
  echo "FAIL: $*" >&2
  exit 1
}

same() { [[ $1 == "$2" ]] || fail "got '$1', expected '$2'"; }

# near ACTUAL EXPECTED TOLERANCE
near() {
  awk -v a="$1" -v b="$2" -v t="$3" 'BEGIN { exit !(a ~ /^-?[0-9]/ && a - b <= t && b - a <= t) }' ||
    fail "got '$1', expected $2 within $3"
}

# exits STATUS PATTERN COMMAND...: the command ends with that status, and says something like the pattern.
exits() {
  local status=0
  "${@:3}" >/dev/null 2>said.txt || status=$?
  if [[ $status != "$1" ]] || ! grep -q -- "$2" said.txt; then
    fail "'${*:3}' gave status $status and: $(cat said.txt)"
  fi
}

# cell FILE ROW COLUMN: rows count from 1 after the header, and the column is named.
cell() {
  awk -F, -v row="$2" -v name="$3" 'NR == 1 { for (i = 1; i <= NF; ++i) if ($i == name) c = i }
                                    NR == row + 1 { print c ? $c : "no such column" }' "$1"
}

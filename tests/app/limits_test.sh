#!/usr/bin/env bash
# Each limit of docs/limits.md refuses a scene that is past it, under a cap on memory and processor time.
# shellcheck source=tests/support/checks.sh
source "$(dirname "$0")/../support/checks.sh"

# A sanitizer reserves terabytes of addresses, and both it and a debug build are slow.
capped() { # SECONDS COMMAND...
  if grep -qE '^CMAKE_(CXX_FLAGS:.*sanitize|BUILD_TYPE:.*Debug)' "$BUILD/CMakeCache.txt"; then
    "${@:2}"
  else
    (ulimit -v 1000000 -t "$1" && exec "${@:2}")
  fi
}

repeated() { awk -v n="$1" -v text="$2" 'BEGIN { for (i = 1; i <= n; ++i) printf text, i, i, i - 1, i - 1 }'; }

# refused SECONDS PATTERN [COMMAND [OPTION...]], of a particle with the lines on standard input added.
refused() {
  { printf "coordinates: {x: 1}\nkinetic: x'^2\n" && cat; } >s.yaml
  exits 2 "$2" capped "$1" vinculum "${3:-run}" s.yaml "${@:4}"
  (($(wc -c <said.txt) < 1000)) || fail "a long message for '$2'"
}

head -c 9000000 /dev/zero | tr '\0' '\n' | refused 2 'limit of 8 MB'
echo "view: [$(repeated 3000000 0,)]" | refused 2 'limit of 1000000 entries'
echo "view: $(repeated 1000000 '[')" | refused 2 'limit of 50'
printf 'view:\n%s' "$(repeated 1000000 '- ')" | refused 2 'limit of 50'
echo "<robot>$(repeated 500000 '<a>')" >deep.urdf
exits 2 'limit of 50' capped 2 vinculum run deep.urdf
{ echo 'a0: &a0 [x, x]' && repeated 40 'a%d: &a%d [*a%d, *a%d]\n'; } | refused 2 'limit of 32 MB'
echo 'extends: s.yaml' | refused 2 'limit of 8 deep'

echo "potential: $(repeated 1000000 '(')x" | refused 2 'limit of 200'
echo "potential: $(repeated 1000000 -)x" | refused 2 'limit of 200'
printf 'definitions:\n  w[2e9]: 0' | refused 2 'limit of 1e9'
printf 'definitions:\n  w[i=1..1e9]: i' | refused 2 'limit of 200000 members'
printf 'definitions:\n  w[i=1..1e4, j=1..1e4]: i' | refused 2 'limit of 200000 members'
printf 'parameters:\n%s' "$(repeated 10 '  p%d[i=1..2e5]: 1\n')" | refused 10 'limit of 1000000 names'
echo 'potential: sum(i=1..3000, j=1..1000, sin(i*x + j))' | refused 10 'limit of 5000000 operations'

# Terms are counted before they are built.
terms='limit of 50000000 terms'
echo 'potential: sum(i=1..1e5, j=1..1e5, 0)' | refused 2 "$terms"
echo 'potential: sum(i=1..8000, j=1..i, x + x)' | refused 2 "$terms"
printf 'parameters: {N: 1e5}\ndefinitions:\n  w[i=1..N]: sum(j=1..N, x)' | refused 2 "$terms"
printf 'parameters:\n  p[i=1..1e5]: sum(j=1..i, if(j < 5, 1, 2))' | refused 2 "$terms"
printf 'definitions:\n%s' "$(repeated 1000 '  d%d: sum(i=1..1e5, x)\n')" | refused 2 "$terms"
printf 'constraints:\n  holonomic:\n    c[i=1..1e5]: x = %s0' "$(repeated 1000 x+)" | refused 2 "$terms"
# What a scene rules out is not counted.
printf "coordinates: {x: 1}\nkinetic: x'^2\npotential: sum(i=1..2, if(i > 2, sum(j=1..1e5, k=1..1e5, x), x))" |
  capped 2 vinculum check - >/dev/null

printf 'view:\n%s' "$(repeated 3 '  - {sphere: [x, 0], for: i=1..150000}\n')" | refused 10 '200000 shapes'
truncate -s 201MB big.stl
echo 'view: [{mesh: [x, 0], file: big.stl}]' | refused 2 'limit of 200 MB'
refused 2 'limit of 1e+09' run --sample 1e-9 </dev/null
echo 'parameters: {a: 1, b: 1}' | refused 2 '10000000 runs' sweep --vary a=1:2:1e4 --vary b=1:2:1e4
exits 2 1000000 capped 2 vinculum solve bratu --intervals 2e6

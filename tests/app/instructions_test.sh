#!/usr/bin/env bash
# VINCULUM_SIMD chooses the instruction set, and the summary names it.
# shellcheck source=tests/support/checks.sh
source "$(dirname "$0")/../support/checks.sh"
unset VINCULUM_SIMD

used() { vinculum "$@" --summary - | sed -n 's/.*"instructions": "\(.*\)".*/\1/p'; }
has() { for flag in "$@"; do grep -qw "$flag" /proc/cpuinfo || return; done; }

sets=(portable)
has avx2 fma && sets+=(avx2)
has avx2 fma avx512f avx512dq && sets+=(avx512)

same "$(used run pendulum)" "${sets[-1]}"
for set in portable avx2 avx512; do
  export VINCULUM_SIMD=$set
  if [[ " ${sets[*]} " == *" $set "* ]]; then
    same "$(used run pendulum)" "$set"
    same "$(used solve bratu)" "$set"
  else
    exits 2 "'$set', which this processor lacks" vinculum run pendulum
  fi
done
export VINCULUM_SIMD=sse9
exits 2 "no instruction set. It has portable" vinculum run pendulum

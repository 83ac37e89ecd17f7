#!/usr/bin/env bash
# Ctrl-C is obeyed wherever the program waits, and sweeps to one file keep out of each other's way. A program that
# did not obey would wait for ever here, so nothing is timed. Jobs of a script ignore SIGINT; SIGTERM acts alike.
# shellcheck source=tests/support/checks.sh
source "$(dirname "$0")/../support/checks.sh"

eventually() {
  for _ in $(seq 6000); do
    "$@" && return
    sleep 0.01
  done
  fail "never: $*"
}
state() { cut -d' ' -f3 "/proc/$1/stat" 2>/dev/null || echo Z; }
has_ended() { [[ $(state "$1") == Z ]]; }
catches_term() { [[ $(<"/proc/$1/comm") == vinculum ]] && (("0x$(awk '/^SigCgt/ { print $2 }' "/proc/$1/status")" & 1 << 14)); }
waits() { catches_term "$1" && [[ $(state "$1") == S ]]; }
has_lines() { [[ -f $1 ]] && (($(wc -l <"$1") >= $2)); }
has_open() { [[ $(readlink "/proc/$1/fd/"*) == *"$2"* ]]; }

obeys() {
  kill -s TERM "$1"
  (eventually has_ended "$1") || kill -s KILL "$1"
  local status=0
  wait "$1" || status=$?
  same "$status" 130
}

# A named pipe that nobody opens.
mkfifo pipe
for command in 'run pendulum' 'explain pendulum' 'solve bratu' 'modes pendulum --equilibrium' 'sweep pendulum --vary l=1,2'; do
  read -ra words <<<"$command"
  vinculum "${words[@]}" -o pipe 2>/dev/null &
  eventually waits $!
  obeys $!
done
vinculum run pendulum -o rows.csv --summary pipe &
eventually waits $!
obeys $!
same "$(echo rows*)" 'rows*'

# One that is open, but is never read. The summary is still saved.
exec 3<>pipe
vinculum run pendulum --end 1e6 --sample 0.01 -o pipe --summary stalled.json 2>said.txt &
eventually test -f stalled.partial.json
eventually waits $!
obeys $!
grep -q '"interrupted"' stalled.partial.json

# While a problem is set up there is nothing to save, and no file is left.
printf 'extends: chain\nparameters: {N: 3000}\ninterval: [0, 1]\nconditions: periodic\n' >long.yaml
vinculum solve long.yaml -o long.csv --summary pipe 2>said.txt &
eventually has_open $! "$WORK/pipe"
obeys $!
same "$(echo long.*)" long.yaml
exec 3>&-

# A second sweep does not take over the rows of one that is still running, but does once that has stopped.
cat >slow.yaml <<'END'
parameters: {length: 1}
coordinates: {x: {position: 1}}
lagrangian: x'^2/2 + cos(x)
simulation: {end: length, step: 0.1}
END
slow=(sweep slow.yaml --vary 'length=1,2,1e8' --jobs 1 -o slow.csv --resume)
vinculum "${slow[@]}" 2>stopped.txt &
eventually has_lines slow.partial.csv 3
(exits 4 "another sweep is still writing 'slow.partial.csv'" timeout 60 vinculum "${slow[@]}") || kill -s KILL $!
obeys $!
grep -q "slow.partial.csv.*--resume" stopped.txt
vinculum "${slow[@]}" 2>resumed.txt &
eventually grep -qs 'Resuming after 2 of 3' resumed.txt
obeys $!

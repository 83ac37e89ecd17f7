#!/usr/bin/env bash
# shellcheck source=tests/support/checks.sh
source "$(dirname "$0")/../support/checks.sh"

cat >spring.yaml <<'END'
parameters: {omega: 1, reach: 1, k: omega^2, cubic: 0}
coordinates: {x: {position: reach}}
lagrangian: x'^2/2 - k*x^2/2 + cubic*x^4
simulation: {end: 2}
END
grid=(spring.yaml --vary omega=1:3:5 --vary 'reach=1,pi/2,2')

# Rows follow the grid, and the start and other parameters follow the varied ones.
vinculum sweep "${grid[@]}" --jobs 1 -o one.csv
same "$(head -n 1 one.csv | cut -d, -f1-6)" 'omega,reach,status,t,x,der(x)'
same "$(sed -n '2,5p;$p' one.csv | cut -d, -f1-3 | xargs)" '1,1,0 1,1.5707963267948966,0 1,2,0 1.5,1,0 3,2,0'
awk -F, 'NR > 1 && ($5 - $2*cos(2*$1))^2 > 1e-16 { exit 1 }' one.csv
same "$(vinculum sweep spring.yaml --vary reach=0:0.3:4 --vary omega=0.1:10:3:log --columns t | sed -n 6p)" 0.1,1,0,2

# The same bytes from any number of jobs, and from shards run by GNU parallel.
vinculum sweep "${grid[@]}" --jobs 7 | cmp - one.csv
for shards in 4 17; do
  parallel --will-cite -j 2 -q vinculum sweep "${grid[@]}" --jobs 1 --shard "{}/$shards" -o "$shards-{}.csv" ::: $(seq -w "$shards")
  awk 'NR == 1 || FNR > 1' "$shards"-*.csv | cmp - one.csv
done

# A named pipe is opened once, or its reader would stop early.
mkfifo pipe
vinculum sweep "${grid[@]}" -o pipe &
cmp pipe one.csv
wait $!

# A failed run gets its status and empty cells, and the sweep goes on.
vinculum sweep spring.yaml --vary cubic=0,50,0.01 --columns x >failed.csv 2>said.txt
same "$(sed -n 3p failed.csv)" 50,3,
same "$(cell failed.csv 3 status)" 0
grep -q 'cubic=50 failed' said.txt

# A run that is not to be trusted is named, and the sound one before it is not.
exits 0 'omega=3: the energy error' vinculum sweep spring.yaml --vary omega=0.1,3 --method euler --step 0.1
same "$(wc -l <said.txt)" 1

# Each kind of warning about the start is told once, and a refusal names its line.
cat >twice.yaml <<'END'
parameters: {square: 1}
coordinates: {x: sqrt(square), y: 0}
kinetic: x'^2 + y'^2
constraints: {holonomic: [x^2 + y^2 = 1, 2*x^2 + 2*y^2 = 2]}
END
exits 0 'square=-1 failed.*(line 2)' vinculum sweep twice.yaml --vary square=1,4,9,-1
same "$(grep -c 'from the others' said.txt) $(grep -c 'square=4.*was moved' said.txt) $(grep -c 'was moved' said.txt)" '1 1 1'

vinculum sweep spring.yaml --vary reach=3 --end 2*pi --extremes x --after 3*pi/2 --columns t >extremes.csv
near "$(cell extremes.csv 1 'min(x)')" 0 0.02
near "$(cell extremes.csv 1 'max(x)')" 3 1e-7

# A parameter that shapes the model leaves the columns common to all runs.
vinculum sweep chain --vary N=3,1.5,2 --vary g=1,2 --end 0.1 --jobs 3 >chains.csv 2>said.txt
same "$(cut -d, -f3 chains.csv | xargs)" 'status 0 0 2 2 0 0'
same "$(cell chains.csv 1 'x[3]')" 'no such column'
same "$(cell chains.csv 6 'x[2]')" "$(vinculum run chain --set N=2 --set g=2 --end 0.1 --columns 'x[2]' | tail -n 1)"

exits 0 "does not solve the scene's 'conditions'" vinculum sweep pendulum-target --vary g=9,10 --end 0.1
exits 2 "did you mean 'omega'" vinculum sweep spring.yaml --vary omgea=1:2:3
exits 2 'whole number' vinculum sweep spring.yaml --vary omega=1:2:0.1
exits 2 'varied twice' vinculum sweep spring.yaml --vary omega=1 --vary omega=2
exits 2 'from 1 to N' vinculum sweep "${grid[@]}" --shard 0/4
exits 2 'overwrite the scene' vinculum sweep "${grid[@]}" -o spring.yaml
exits 2 'one time for all runs' vinculum sweep "${grid[@]}" --extremes x --after 1/k
exits 2 'needs -o' vinculum sweep "${grid[@]}" --resume

# Stopped by a signal once some rows are out, it goes on to the same file. The fourth run is long.
cat >slow.yaml <<'END'
parameters: {length: 1}
coordinates: {x: {position: 1}}
lagrangian: x'^2/2 + cos(x)
simulation: {end: length, step: 0.1, stages: 2}
END
slow=(slow.yaml --vary 'length=1,2,3,150000,5' --jobs 1)
vinculum sweep "${slow[@]}" -o whole.csv
for signal in TERM KILL; do
  echo older >slow.csv
  vinculum sweep "${slow[@]}" -o slow.csv 2>stopped.txt &
  for _ in $(seq 2000); do
    [[ -f slow.partial.csv ]] && (($(wc -l <slow.partial.csv) > 3)) && break
    sleep 0.01
  done
  kill -s "$signal" $!
  wait $! 2>/dev/null && fail "the sweep ended before the signal"
  same "$(cat slow.csv)" older
  [[ $signal == KILL ]] || grep -q "slow.partial.csv.*--resume" stopped.txt
  printf '150000,0,1' >>slow.partial.csv
  exits 2 'other options' vinculum sweep "${slow[@]}" --stages 3 -o slow.csv --resume
  exits 0 'Resuming after 3 of 5' vinculum sweep "${slow[@]}" -o slow.csv --resume
  cmp slow.csv whole.csv
  same "$(echo slow.*)" 'slow.csv slow.yaml'
done

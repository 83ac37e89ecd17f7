#!/usr/bin/env bash
# The commands modes and converge. Their numerics are tested in tests/mechanics.
# shellcheck source=tests/support/checks.sh
source "$(dirname "$0")/../support/checks.sh"

vinculum modes pendulum --equilibrium --set 'g=(2*pi)^2' >modes.csv
same "$(head -n 1 modes.csv)" real,imag,frequency,damping_ratio
near "$(cell modes.csv 1 frequency)" 1 1e-13
vinculum modes pendulum --equilibrium --shapes -o shapes.csv
near "$(cell shapes.csv 1 'real(x)')" 1 1e-13
near "$(cell shapes.csv 1 'real(y)')" 0 1e-13
exits 2 'y accelerates.*--equilibrium' vinculum modes pendulum

vinculum converge pendulum --method spark,rk4 --stages 1,2 --step 0.05 --levels 2 >orders.csv
same "$(cut -d, -f1,2 orders.csv | uniq | xargs)" "method,stages spark,1 spark,2 rk4,"
near "$(cell orders.csv 2 order)" 2 0.05
near "$(cell orders.csv 4 order)" 4 0.05
near "$(cell orders.csv 3 error)" 6.672e-7 1e-10
vinculum converge skate --format table | grep -E '^spark 2 .* 4\.00 .* 4\.00 ' >/dev/null
exits 2 "did you mean 'spark'" vinculum converge skate --method emprk,sparc
exits 2 'whole number' vinculum converge skate --levels 2.5

name: Van der Pol's limit cycle
topic: Boundary value problems
description: >
  A periodic motion whose period is unknown. Time runs in periods, the period T is an unknown with T' = 0, and one
  more condition says where on the cycle to start.
parameters:
  mu: {value: 1, min: 0.1, max: 5}
unknowns:
  x: {guess: 2*cos(2*pi*t)}
  T: {guess: 2*pi + mu}
equations:
  - x'' = T*mu*(1 - x^2)*x' - T^2*x
  - T' = 0
interval: [0, 1]
conditions:
  - periodic
  - start(x') = 0
outputs:
  velocity: x'/T

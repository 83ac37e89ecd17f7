name: Bratu's problem
topic: Boundary value problems
description: >
  The temperature in a slab that heats itself. Below lambda = 3.5138 there are two solutions, and the height of the
  guess chooses between them (try 4); above it there is none, and the slab runs away.
parameters:
  lambda: {value: 2, min: 0, max: 3.5}
  height: {value: 0, min: 0, max: 6}
unknowns:
  u: {guess: 4*height*t*(1 - t)}
equations:
  - u'' + lambda*exp(u) = 0
interval: [0, 1]
conditions:
  - start(u) = 0
  - end(u) = 0

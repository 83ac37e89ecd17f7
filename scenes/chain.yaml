name: Hanging chain
topic: Pendulums
description: >
  N point masses on massless links, released straight. A kink starts at the support and runs down to the free end,
  which cracks like a whip. Raise N: the cost of a step grows only in proportion.
parameters:
  N: {value: 10, min: 1, max: 200}
  m: {value: 1, min: 0.1, max: 5, unit: kg}
  length: {value: 1, min: 0.2, max: 3, unit: m}
  g: {value: 9.81, min: 0, max: 20, unit: m/s^2}
  release: {value: 0.3, min: 0, max: 1.5, unit: rad}
coordinates:
  x[i=1..N]: {position: i*l*sin(release)}
  y[i=1..N]: {position: -i*l*cos(release)}
definitions:
  l: length/N
  x[0]: 0
  y[0]: 0
kinetic: m/2 * sum(i=1..N, der(x[i])^2 + der(y[i])^2)
potential: m*g * sum(i=1..N, y[i])
constraints:
  holonomic:
    link[i=1..N]: ((x[i] - x[i-1])^2 + (y[i] - y[i-1])^2 - l^2)/2
simulation: {end: 1}
view:
  - {box: [0, 0.015*length], size: [0.3*length, 0.03*length, 0.1*length], colour: grey}
  - {for: i=1..N, rod: ["x[i-1]", "y[i-1]"], to: ["x[i]", "y[i]"], radius: 0.004*length}
  - {for: i=1..N, sphere: ["x[i]", "y[i]"], radius: length*(0.004 + 0.3/(N + 8)), colour: blue}
  - {trail: ["x[N]", "y[N]"], colour: orange}

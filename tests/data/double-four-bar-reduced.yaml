name: Double four-bar on its parallelogram branch
description: The cranks share one angle a, clockwise from upright, and the couplers only translate.
parameters: {m: 1, g: 9.81}
coordinates:
  a: {position: 0, velocity: 1}
kinetic: 3 * m/6 * a'^2 + 2 * m/2 * a'^2
potential: m*g*cos(a) * (3/2 + 2)
simulation: {end: 10}

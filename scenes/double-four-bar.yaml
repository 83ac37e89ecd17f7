# Data: E. Bayo and A. Avello (1994), as in the IFToMM Library of Computational Benchmark Problems.
name: Double four-bar
topic: Linkages
description: >
  Three cranks and two couplers. Twice in each turn all five lie on one line, where the linkage has three degrees of
  freedom instead of one and could fold. The true motion stays a parallelogram, so the output shear stays at zero.
parameters:
  speed: {value: 1, min: 0.1, max: 5, unit: m/s}
  m: {value: 1, min: 0.1, max: 5, unit: kg}
  g: {value: 9.81, min: 0, max: 20, unit: m/s^2}
coordinates:                             # the tips of the cranks
  x0: {position: 0, velocity: speed}
  y0: {position: 1}
  x1: {position: 1, velocity: speed}
  y1: {position: 1}
  x2: {position: 2, velocity: speed}
  y2: {position: 1}
definitions:
  # A uniform rod whose ends move at a and b has the kinetic energy m/6 (a·a + a·b + b·b).
  tip0: x0'^2 + y0'^2
  tip1: x1'^2 + y1'^2
  tip2: x2'^2 + y2'^2
  cranks: tip0 + tip1 + tip2
  left_coupler: tip0 + x0'*x1' + y0'*y1' + tip1
  right_coupler: tip1 + x1'*x2' + y1'*y2' + tip2
kinetic: m/6 * (cranks + left_coupler + right_coupler)
potential: m*g * ((y0 + y1 + y2)/2 + (y0 + y1)/2 + (y1 + y2)/2)
constraints:
  holonomic:
    crank0: x0^2 + y0^2 = 1
    crank1: (x1 - 1)^2 + y1^2 = 1
    crank2: (x2 - 2)^2 + y2^2 = 1
    left: (x1 - x0)^2 + (y1 - y0)^2 = 1
    right: (x2 - x1)^2 + (y2 - y1)^2 = 1
outputs:
  shear: abs(y1 - y0) + abs(y2 - y1)
simulation: {end: 10}
view:
  - {box: [1, 0, -0.14], size: [2.4, 0.16, 0.06], colour: grey}
  - {for: i=0..2, cylinder: [i, 0, -0.06], radius: 0.06, length: 0.18, colour: grey}
  - {rod: [0, 0], to: [x0, y0], radius: 0.03, colour: blue}
  - {rod: [1, 0], to: [x1, y1], radius: 0.03, colour: blue}
  - {rod: [2, 0], to: [x2, y2], radius: 0.03, colour: blue}
  - {rod: [x0, y0, 0.07], to: [x1, y1, 0.07], radius: 0.03, colour: orange}
  - {rod: [x1, y1, 0.07], to: [x2, y2, 0.07], radius: 0.03, colour: orange}
  - {sphere: [x0, y0, 0.035], radius: 0.07, colour: teal, trail: true}
  - {sphere: [x1, y1, 0.035], radius: 0.07, colour: teal}
  - {sphere: [x2, y2, 0.035], radius: 0.07, colour: teal}

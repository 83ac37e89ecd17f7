name: Stick and slip on a belt
topic: Impacts and friction
description: >
  A belt carries a block until the spring beats static friction. The block slides back against the weaker kinetic
  friction, and is gripped again: so a bow sounds a string, and a brake squeals. With the two frictions equal, it only swings.
parameters:
  speed: {value: 0.15, min: 0, max: 1, unit: m/s}
  stiffness: {value: 30, min: 15, max: 200, unit: N/m}
  static: {value: 0.7, min: 0, max: 1}
  ratio: {value: 0.5, min: 0, max: 1}    # of the kinetic friction to the static
  m: 0.8
  g: 9.81
coordinates:
  x: {position: 0, velocity: speed, unit: m}
  y: {position: 0, unit: m}
definitions:
  mark[i=1..8]: 0.96/pi * atan(tan(pi*(speed*t + 0.12*i)/0.96 + 0.1))
kinetic: m/2 * (x'^2 + y'^2)
potential: m*g*y + stiffness/2 * x^2
constraints:
  unilateral:
    belt: {gap: y, slip: x' - speed, friction: {static: static, kinetic: ratio*static}}
simulation: {end: 8}
view:
  - camera: {from: [0.25, 0.35, 1], up: y}
  - {box: [x, y + 0.06], size: [0.18, 0.12, 0.14], colour: orange}
  - {spring: [-0.65, 0.06], to: [x - 0.09, y + 0.06], radius: 0.028}
  - {box: [-0.67, 0.02], size: [0.04, 0.36, 0.24]}
  - {for: i=0..1, box: [0.08, -0.003 - 0.146*i], size: [0.96, 0.006, 0.22], colour: teal}
  - {for: i=0..1, cylinder: [0.96*i - 0.4, -0.076], radius: 0.076, length: 0.22, colour: teal}
  - {for: i=0..1, disc: [0.96*i - 0.4, -0.076, 0.1], radius: 0.068, thickness: 0.03, angle: -speed*t/0.076, colour: grey}
  - {for: i=1..8, box: ["0.08 + mark[i]", 0], size: [0.008, 0.001, 0.22], colour: white}
  - {trail: [x, y + 0.06], colour: orange}

# S. Earnshaw (1844).
name: Ball on a turntable
topic: Rolling and sliding
description: >
  A ball rolls on a table that a motor turns. It is not thrown off: it runs round a circle of its own, twice for every
  seven turns of the table, wherever it starts. A hollow ball (inertia 2/3) goes round twice in five turns.
parameters:
  rate: {value: 3.5, min: -8, max: 8, unit: rad/s}
  push: {value: 0.2, min: -0.5, max: 0.5, unit: m/s}
  distance: {value: 0.5, min: 0, max: 0.7, unit: m}
  inertia: {value: 2/5, min: 0.1, max: 2/3, unit: m r^2}
  r: {value: 0.1, min: 0.03, max: 0.2, unit: m}
  m: {value: 1, min: 0.1, max: 5, unit: kg}
coordinates:
  x: {position: distance}
  y: {position: 0, velocity: push}
  e0: {position: 1}                      # the ball's attitude, as a unit quaternion
  e1: {position: 0, velocity: (rate*distance - push)/(2*r)}
  e2: {position: 0}
  e3: {position: 0, velocity: 0.5}
definitions:
  wx: 2 * (e0*e1' - e0'*e1 + e2*e3' - e2'*e3)      # the angular velocity, in fixed axes
  wy: 2 * (e0*e2' - e0'*e2 + e3*e1' - e3'*e1)
  w_squared: 4 * (e0'^2 + e1'^2 + e2'^2 + e3'^2)
kinetic: m/2 * (x'^2 + y'^2 + inertia*r^2*w_squared)
potential: 0
constraints:
  holonomic:
    unit: e0^2 + e1^2 + e2^2 + e3^2 = 1
  nonholonomic:                          # the ball's lowest point moves with the table
    roll_x: x' - r*wy = -rate*y
    roll_y: y' + r*wx = rate*x
simulation: {end: 10}
view:
  - {cylinder: [0, 0, -0.14], radius: 0.12, length: 0.2, colour: grey}
  - {disc: [0, 0, -0.02], radius: 0.85, thickness: 0.04, angle: rate*t, colour: teal}
  - {sphere: [x, y, r], radius: r, orientation: {quaternion: [e0, e1, e2, e3]}, colour: orange}
  - {trail: [x, y, 0.004], colour: red}

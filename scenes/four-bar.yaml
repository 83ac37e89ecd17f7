name: Four-bar linkage
topic: Linkages
description: >
  A motor turns the crank at a steady rate, and the rocker swings to and fro. The point on the coupler draws a
  curve that no circle or line would give. Plot motor.effort to see the torque that keeps the rate steady.
planar: true
gravity: [0, -9.81]
parameters:
  speed: {value: 3, min: 0, max: 10, unit: rad/s}
  a: {value: 0.3, min: 0.1, max: 0.4, unit: m}   # crank
  b: {value: 0.9, min: 0.8, max: 1.1, unit: m}   # coupler
  c: {value: 0.7, min: 0.65, max: 0.9, unit: m}  # rocker
  d: 1                                           # between the two fixed pins
definitions:
  # Where the coupler meets the rocker, with the crank along x.
  cx: a + (b^2 - c^2 + (d - a)^2) / (2*(d - a))
  cy: sqrt(b^2 - (cx - a)^2)
  px: (a + cx)/2 - 0.4*cy
  py: cy/2 + 0.4*(cx - a)
bodies:
  frame:
    fixed: true
    shape: {box: [d + 0.2, 0.1, 0.03], at: [d/2, 0, -0.05]}
  crank:
    mass: 0.3
    shape: {rod: {from: [0, 0], to: [a, 0], radius: 0.02}}
  coupler:
    shape:
      - {rod: {from: [a, 0], to: [cx, cy], radius: 0.02}, mass: 0.6}
      - {rod: {from: [a, 0], to: [px, py], radius: 0.01}, mass: 0.1}
      - {rod: {from: [cx, cy], to: [px, py], radius: 0.01}, mass: 0.1}
      - {sphere: 0.03, at: [px, py], mass: 0.05, trail: true}
  rocker:
    mass: 0.7
    shape: {rod: {from: [d, 0], to: [cx, cy], radius: 0.02}}
joints:
  motor: {type: revolute, between: [ground, crank], at: [0, 0], drive: speed*t}
  elbow: {type: revolute, between: [crank, coupler], at: [a, 0]}
  wrist: {type: revolute, between: [coupler, rocker], at: [cx, cy]}
  pivot: {type: revolute, between: [ground, rocker], at: [d, 0]}
simulation: {end: 10}

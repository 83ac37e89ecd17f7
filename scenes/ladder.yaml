name: Sliding ladder
topic: Impacts and friction
description: >
  A ladder slips down a smooth wall, and leaves it before it lands: on a smooth floor, at two thirds of its first height.
  A floor whose friction is at least tan(lean)/2, 0.23 at this lean, holds it up.
parameters:
  lean: {value: 25*deg, min: 2*deg, max: 70*deg, unit: rad}
  floor_friction: {value: 0.1, min: 0, max: 0.6}
  wall_friction: {value: 0, min: 0, max: 0.6}
  restitution: {value: 0.3, min: 0, max: 0.9}
  m: 12
  l: 3
  g: 9.81
coordinates:                             # its middle, and its angle from the wall
  x: {position: l/2*sin(lean), unit: m}
  y: {position: l/2*cos(lean), unit: m}
  angle: {position: lean, unit: rad}
definitions:
  foot_x: x + l/2*sin(angle)
  foot_y: y - l/2*cos(angle)
  top_x: x - l/2*sin(angle)
  top_y: y + l/2*cos(angle)
kinetic: m/2 * (x'^2 + y'^2 + l^2/12 * angle'^2)
potential: m*g*y
constraints:
  unilateral:
    foot: {gap: foot_y, slip: foot_x', friction: floor_friction}
    wall: {gap: top_x, slip: top_y', friction: wall_friction}
    landing: {gap: top_y, slip: top_x', friction: floor_friction, restitution: restitution}
outputs:
  height: {value: top_y, unit: m}
simulation: {end: 2.5}
view:
  - camera: {from: [0.5, 0.35, 1], up: y}
  - {box: [2.4, -0.08], size: [5.1, 0.1, 1.6], colour: grey}
  - {box: [-0.09, 1.5], size: [0.12, 3.06, 1.6], colour: tan}
  - group: [x, y]
    angle: angle
    colour: orange
    shapes:
      - {for: i=0..1, rod: [0, -l/2, 0.5*i - 0.25], along: [0, l, 0], radius: 0.03}
      - {for: i=1..9, rod: [0, (i - 5)*l/10, -0.25], along: [0, 0, 0.5], radius: 0.02}
  - {sphere: [x, y], radius: 0.05, colour: orange}
  - {trail: [top_x, top_y, 0.25], colour: red}

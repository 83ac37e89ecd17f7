name: Tennis racket theorem
topic: Spinning bodies
description: >
  Three equal blocks float free, each spun about one of its own axes and very slightly disturbed. Those that
  spin about the longest and the shortest axis keep their course. The middle one flips over, again and again,
  while its angular momentum never changes.
parameters:
  spin: {value: 6, min: 1, max: 15, unit: rad/s}
  wobble: {value: 0.01, min: 0, max: 0.5, unit: rad/s}
bodies:
  longest:
    position: [-1.3, 0, 0]
    orientation: {axis: y, angle: -90*deg}
    angular_velocity: [wobble, wobble, spin]
    shape:
      - {box: [1, 0.55, 0.12], mass: 1}
      - {sphere: 0.05, offset: [0.5, 0, 0], mass: 0, colour: yellow, trail: true}
  middle:
    position: [0, 0, 0]
    orientation: {axis: x, angle: 90*deg}
    angular_velocity: [wobble, wobble, spin]
    shape:
      - {box: [1, 0.55, 0.12], mass: 1}
      - {sphere: 0.05, offset: [0, 0.275, 0], mass: 0, colour: yellow, trail: true}
  shortest:
    position: [1.3, 0, 0]
    angular_velocity: [wobble, wobble, spin]
    shape:
      - {box: [1, 0.55, 0.12], mass: 1}
      - {sphere: 0.05, offset: [0, 0, 0.06], mass: 0, colour: yellow, trail: true}
outputs:
  upright: 2*(middle.qy*middle.qz + middle.qw*middle.qx)   # 1 at the start, -1 when flipped
view:
  - camera: {from: [0.3, -2, 0.8], up: [0, 0, 1]}
simulation: {end: 20}

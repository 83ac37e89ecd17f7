name: Skate on an incline
topic: Rolling and sliding
description: >
  Two masses on a rod, with a blade at the middle that cannot slip sideways. The ice slopes down along x, as the arrow
  shows. A skate that spins never slides down: it travels across the slope on a cycloid. Set spin to 0 and it does.
parameters:
  m: {value: 1, min: 0.1, max: 5, unit: kg}
  slope: {value: 1, min: 0, max: 5, unit: m/s^2}
  spin: {value: 1, min: -3, max: 3, unit: rad/s}
coordinates:
  x1: {position: -0.5}
  y1: {position: 0, velocity: -spin/2}
  x2: {position: 0.5}
  y2: {position: 0, velocity: spin/2}
definitions:
  dx: x2 - x1
  dy: y2 - y1
  xc: (x1 + x2)/2
  yc: (y1 + y2)/2
kinetic: m/4 * (x1'^2 + y1'^2 + x2'^2 + y2'^2)
potential: -m*slope/2 * (x1 + x2)
constraints:
  holonomic:
    rod: (dx^2 + dy^2 - 1)/2
  nonholonomic:
    blade: dx*(y1' + y2') = dy*(x1' + x2')
outputs:
  heading: atan2(dy, dx)
simulation: {end: 10}
view:
  - camera: {from: [2, -0.7, 1.5], up: [-0.15, 0, 1]}
  - {box: [0.25, 2.6, -0.03], size: [2.6, 7, 0.05], colour: lightblue, opacity: 0.6}
  - {arrow: [-0.6, -0.75, 0.02], along: [1.4, 0, 0], radius: 0.02, colour: grey}
  - group: [xc, yc, 0]
    angle: atan2(dy, dx)
    shapes:
      - {box: [0, 0, 0.07], size: [0.5, 0.015, 0.14], colour: grey}
      - {rod: [-0.5, 0, 0.16], to: [0.5, 0, 0.16], radius: 0.022, colour: grey}
      - {sphere: [-0.5, 0, 0.16], radius: 0.1, colour: blue}
      - {sphere: [0.5, 0, 0.16], radius: 0.1, colour: orange}
  - {trail: [xc, yc, 0.005], colour: red}

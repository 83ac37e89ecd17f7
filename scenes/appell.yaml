# P. Appell (1911); the reaction follows Chetaev's rule.
name: Appell's particle
topic: Rolling and sliding
description: >
  A thrown particle that must climb at a fixed slope: its velocity stays on a cone, so the constraint is not linear
  in the velocities. It flies straight and slows evenly. At the top, after 2.12 s here, the constraint is singular.
parameters:
  slope: {value: 0.75, min: 0.1, max: 2}
  g: {value: 9.81, min: 0, max: 12, unit: m/s^2}
coordinates:
  x: {position: 0, velocity: 6}
  y: {position: 0, velocity: 8}
  z: {position: 0, velocity: 10*slope}
kinetic: (x'^2 + y'^2 + z'^2)/2
potential: g*z
constraints:
  nonholonomic:
    cone: z'^2 = slope^2 * (x'^2 + y'^2)
simulation: {end: 1.5}
view:
  - camera: {from: [2, -1, 0.8]}
  - {box: [3, 4, -0.05], size: [10, 12, 0.1], colour: grey, opacity: 0.35}
  - {surface: [x + u*cos(v), y + u*sin(v), z + slope*u], u: [0, 2], v: [0, 2*pi], colour: teal, opacity: 0.3}
  - {sphere: [x, y, z], radius: 0.25, colour: orange, trail: true}
  - {arrow: [x, y, z], along: [x'/4, y'/4, z'/4], radius: 0.06, colour: green}

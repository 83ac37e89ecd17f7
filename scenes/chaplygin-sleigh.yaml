# S. A. Chaplygin (1911) and C. Carathéodory (1933).
name: Chaplygin sleigh
topic: Rolling and sliding
description: >
  A sleigh on two frictionless feet and one blade, which cannot slip sideways. Set spinning, it turns the spin into a
  straight run with its centre of mass in front. That looks like damping, yet no energy is lost.
parameters:
  m: {value: 1, min: 0.2, max: 5, unit: kg}
  J: {value: 0.75, min: 0.05, max: 3, unit: kg m^2}
  offset: {value: 0.5, min: 0, max: 1, unit: m}    # of the centre of mass, ahead of the blade
  speed: {value: 0, min: -2, max: 2, unit: m/s}
  spin: {value: 1, min: -3, max: 3, unit: rad/s}
coordinates:
  x: {position: 0, velocity: speed}                # (x, y) is the blade
  y: {position: 0}
  heading: {position: 0, velocity: spin}
definitions:
  xc: x + offset*cos(heading)
  yc: y + offset*sin(heading)
kinetic: m/2 * (der(xc)^2 + der(yc)^2) + J/2 * heading'^2
potential: 0
constraints:
  nonholonomic:
    blade: y'*cos(heading) = x'*sin(heading)
outputs:
  blade_speed: x'*cos(heading) + y'*sin(heading)
simulation: {end: 10}
view:
  - camera: {from: [0.3, -1, 1.6]}
  - {box: [-3, 1.5, -0.03], size: [10.5, 6, 0.05], colour: lightblue, opacity: 0.6}
  - group: [x, y, 0]
    angle: heading
    shapes:
      - {box: [0, 0, 0.08], size: [0.5, 0.02, 0.16], colour: red}
      - {box: [0.5, 0, 0.19], size: [1.3, 0.7, 0.06], colour: brown}
      - {sphere: [1, 0.27, 0.08], radius: 0.08, colour: grey}
      - {sphere: [1, -0.27, 0.08], radius: 0.08, colour: grey}
      - {sphere: [offset, 0, 0.34], radius: 0.15, colour: blue}
  - {trail: [x, y, 0.005], colour: red}

name: Skate that can skid
topic: Impacts and friction
description: >
  A spinning skate on a slope, whose blade holds sideways only as well as friction can. To stay on its cycloid it needs
  a grip of twice the slope's tangent, 0.21 here. With less, it skids whenever it runs across the slope, and loses height.
parameters:
  grip: {value: 0.18, min: 0, max: 0.5}
  slope: {value: 6*deg, min: 0, max: 20*deg, unit: rad}
  spin: {value: 1, min: -3, max: 3, unit: rad/s}
  m: 1
  g: 9.81
coordinates:                             # down the slope, across it, and above it
  x: {position: 0, unit: m}
  y: {position: 0, unit: m}
  z: {position: 0, unit: m}
  heading: {position: 0, velocity: spin, unit: rad}
kinetic: m/2 * (x'^2 + y'^2 + z'^2 + heading'^2/4)
potential: m*g * (z*cos(slope) - x*sin(slope))
constraints:
  unilateral:
    blade: {gap: z, slip: y'*cos(heading) - x'*sin(heading), friction: grip}
simulation: {end: 10}
view:
  - camera: {from: [2, -0.7, 1.5], up: [-sin(slope), 0, cos(slope)]}
  - {box: [0.9, 2.7, -0.03], size: [3.8, 7.4, 0.05], colour: lightblue, opacity: 0.6}
  - {arrow: [-0.6, -0.75, 0.02], along: [1.4, 0, 0], radius: 0.02, colour: grey}
  - group: [x, y, z]
    angle: heading
    shapes:
      - {box: [0, 0, 0.07], size: [0.5, 0.015, 0.14], colour: grey}
      - {rod: [-0.5, 0, 0.16], to: [0.5, 0, 0.16], radius: 0.022, colour: grey}
      - {sphere: [-0.5, 0, 0.16], radius: 0.1, colour: blue}
      - {sphere: [0.5, 0, 0.16], radius: 0.1, colour: orange}
  - {trail: [x, y, 0.005], colour: red}

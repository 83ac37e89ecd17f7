# Data: S. Schneider's problem in the Test Set for IVP Solvers (F. Mazzia, C. Magherini and others).
name: Car axis
topic: Vehicles
description: >
  A car seen from behind. Its body rests on two springs, and the right wheel runs over bumps. The left spring must
  stay square to the axle, a constraint that depends on time. Watch the fast bounce ride on the slow sway.
parameters:
  bump: {value: 0.1, min: 0, max: 0.3, unit: m}
  frequency: {value: 10, min: 0, max: 60, unit: rad/s}
  k: {value: 1, min: 0.1, max: 5, unit: N/m}
  m: {value: 0.0005, min: 0.0001, max: 0.01, unit: kg}
  g: {value: 1, min: 0, max: 10, unit: m/s^2}
coordinates:
  xl: {position: 0, velocity: -bump*frequency/2}
  yl: {position: 0.5}
  xr: {position: 1, velocity: -bump*frequency/2}
  yr: {position: 0.5}
definitions:
  yw: bump*sin(frequency*t)              # the right wheel; the left one is at the origin
  xw: sqrt(1 - yw^2)
  left_stretch: sqrt(xl^2 + yl^2) - 0.5
  right_stretch: sqrt((xr - xw)^2 + (yr - yw)^2) - 0.5
kinetic: m/2 * (xl'^2 + yl'^2 + xr'^2 + yr'^2)
potential: m*g*(yl + yr) + k/2 * (left_stretch^2 + right_stretch^2)
constraints:
  holonomic:
    strut: xl*xw + yl*yw = 0
    axle: (xr - xl)^2 + (yr - yl)^2 = 1
simulation: {end: 3}
view:
  - camera: {from: [0.25, 0.2, 1], up: [0, 1, 0]}
  - {rod: [-0.1*xw, -0.1*yw], to: [1.1*xw, 1.1*yw], radius: 0.018}
  - {cylinder: [-0.14*xw, -0.14*yw], radius: 0.2, length: 0.12, axis: [xw, yw, 0], colour: "#33363b"}
  - {cylinder: [1.14*xw, 1.14*yw], radius: 0.2, length: 0.12, axis: [xw, yw, 0], colour: "#33363b"}
  - {box: [-0.14, -0.22], size: [0.4, 0.04, 0.5], colour: grey}
  - {box: [1.14, 1.14*yw - 0.22], size: [0.4, 0.04, 0.5], colour: grey}
  - {spring: [0, 0], to: [xl, yl], radius: 0.045, colour: orange}
  - {spring: [xw, yw], to: [xr, yr], radius: 0.045, colour: orange}
  - {rod: [xl, yl], to: [xr, yr], radius: 0.028, colour: blue}
  - {sphere: [xl, yl], radius: 0.065, colour: blue}
  - {sphere: [xr, yr], radius: 0.065, colour: blue, trail: true}

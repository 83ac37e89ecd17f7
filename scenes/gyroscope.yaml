name: Gyroscope in gimbals
topic: Spinning bodies
description: >
  A weight hangs on one end of the rotor's axle. It does not tip the rotor over: it walks it slowly round the
  vertical, at the rate torque / angular momentum, with a quick small nodding on top. Try no spin.
gravity: [0, 0, -9.81]
parameters:
  spin: {value: 40, min: 0, max: 120, unit: rad/s}
  load: {value: 0.3, min: 0, max: 1, unit: kg}
  a: 0.26   # half the inner frame
  b: 0.32   # half the outer frame
bodies:
  stand:
    fixed: true
    shape:
      - {cylinder: {radius: 0.02, from: [0, 0, -b - 0.12], to: [0, 0, -b]}}
      - {cylinder: {radius: 0.2, from: [0, 0, -b - 0.14], to: [0, 0, -b - 0.12]}}
  outer:
    mass: 0.3
    shape:
      - {rod: {from: [0, -b, -b], to: [0, b, -b], radius: 0.012}}
      - {rod: {from: [0, -b, -b], to: [0, -b, 0.02], radius: 0.012}}
      - {rod: {from: [0, b, -b], to: [0, b, 0.02], radius: 0.012}}
  inner:
    mass: 0.2
    shape:
      - {rod: {from: [-a, -a, 0], to: [a, -a, 0], radius: 0.01}}
      - {rod: {from: [-a, a, 0], to: [a, a, 0], radius: 0.01}}
      - {rod: {from: [-a, -a, 0], to: [-a, a, 0], radius: 0.01}}
      - {rod: {from: [a, -a, 0], to: [a, a, 0], radius: 0.01}}
      - {rod: {from: [0, a, 0], to: [0, b, 0], radius: 0.008}}
      - {rod: {from: [0, -a, 0], to: [0, -b, 0], radius: 0.008}}
  rotor:
    shape:
      - {disc: {radius: 0.21, thickness: 0.04, axis: x}, mass: 2}
      - {rod: {length: 2*a + 0.08, radius: 0.008}, mass: 0.05}
  weight:
    mass: load
    position: [a + 0.06, 0, 0]
    shape: {sphere: 0.035}
    trail: true
joints:
  swivel: {type: revolute, between: [stand, outer], at: [0, 0, -b], axis: z, rate: 0}
  trunnion: {type: revolute, between: [outer, inner], at: [0, b, 0], axis: y, rate: 0}
  bearing: {type: revolute, between: [inner, rotor], at: [0, 0, 0], axis: x, rate: spin}
  hook: {type: fixed, between: [inner, weight]}
simulation: {end: 10}

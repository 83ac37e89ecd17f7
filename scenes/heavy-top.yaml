name: Heavy top
topic: Spinning bodies
description: >
  A spinning top is let go at a tilt. It starts to fall, is turned aside, and rises again: the tip of its axle
  draws a row of cusps. Spin it faster for smaller, quicker nods and a slower precession.
gravity: [0, 0, -9.81]
parameters:
  spin: {value: 45, min: 0, max: 150, unit: rad/s}
  tilt: {value: 30*deg, min: 0, max: 90*deg, unit: rad}
  precession: {value: 0, min: -5, max: 5, unit: rad/s}
  height: {value: 0.2, min: 0.1, max: 0.3, unit: m}   # of the centre of mass, along the axle
bodies:
  stand:
    fixed: true
    shape:
      - {cylinder: {radius: 0.012, from: [0, 0, -0.15], to: [0, 0, -0.005]}}
      - {cylinder: {radius: 0.1, from: [0, 0, -0.165], to: [0, 0, -0.15]}}
  top:
    position: [height*sin(tilt), 0, height*cos(tilt)]
    orientation: {axis: y, angle: tilt}
    angular_velocity: [spin*sin(tilt), 0, spin*cos(tilt) + precession]
    shape:
      - {disc: {radius: 0.2, thickness: 0.03}, mass: 1}
      - {rod: {length: 2*height, radius: 0.008, axis: z}, mass: 0}
      - {sphere: 0.014, offset: [0, 0, height], mass: 0, colour: orange, trail: true}
joints:
  tip: {type: spherical, between: [stand, top], at: [0, 0, 0]}
outputs:
  nutation: atan2(sqrt(top.x^2 + top.y^2), top.z)
simulation: {end: 10}

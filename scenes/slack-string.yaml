name: Slack string
topic: Impacts and friction
description: >
  A string can pull but not push. Between the speeds sqrt(2 g l) and sqrt(5 g l), 4.0 and 6.3 m/s for this one, the bob
  leaves its circle and flies until the string snaps taut. At 5.24 m/s it is sent straight to the lowest point.
parameters:
  speed: {value: 5.5, min: 0, max: 8, unit: m/s}
  l: {value: 0.8, min: 0.3, max: 2, unit: m}
  restitution: {value: 0, min: 0, max: 1}
planar: true
gravity: [0, -9.81]
bodies:
  bob: {mass: 0.3, inertia: 0, position: [0, -l], velocity: [speed, 0], shape: {sphere: 0.05}, colour: red, trail: true}
joints:
  string: {type: rope, between: [ground, bob], length: l, restitution: restitution}
simulation: {end: 5}
view:
  - {curve: [l*cos(u), l*sin(u), -0.06], u: [0, 2*pi], radius: 0.002, colour: grey}
  - {sphere: [0, 0], radius: 0.02}

name: Spherical pendulum
topic: Pendulums
description: >
  A mass that is free to move on a sphere. Its orbit is a rosette, whose petals advance in the sense of the motion.
  The angular momentum about the vertical is conserved, and the method spark conserves it to rounding at any step.
parameters:
  m: {value: 1, min: 0.1, max: 5, unit: kg}
  l: {value: 1, min: 0.2, max: 2, unit: m}
  g: {value: 9.81, min: 0, max: 20, unit: m/s^2}
  release: {value: 70, min: 0, max: 170, unit: deg}
  push: {value: 1, min: 0, max: 6, unit: m/s}
coordinates:
  x: {position: l*sin(release*deg)}
  y: {position: 0, velocity: push}
  z: {position: -l*cos(release*deg)}
kinetic: m/2 * (x'^2 + y'^2 + z'^2)
potential: m*g*z
constraints:
  holonomic:
    rod: (x^2 + y^2 + z^2 - l^2)/2
outputs:
  angular_momentum: m*(x*y' - y*x')
  tension: lambda(rod)*l
simulation: {end: 20}
view:
  - camera: {from: [1, -2, 1.6]}
  - {surface: [l*sin(u)*cos(v), l*sin(u)*sin(v), -l*cos(u)], u: [0, pi/2], v: [0, 2*pi], colour: teal, opacity: 0.15}
  - {curve: [l*cos(u), l*sin(u), 0], u: [0, 2*pi], radius: 0.004*l, colour: grey}
  - {sphere: [0, 0, 0], radius: 0.03*l, colour: grey}
  - {rod: [0, 0, 0], to: [x, y, z], radius: 0.01*l}
  - {sphere: [x, y, z], radius: 0.07*l, colour: orange, trail: true}

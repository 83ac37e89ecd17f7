name: Bead on a rotating hoop
topic: First steps
description: >
  A motor turns the hoop, so the constraint depends on time and does work. Below the rate sqrt(g/R), 4.43 rad/s here,
  the bead settles at the bottom. Above it the bottom is unstable, and the bead climbs to cos(angle) = g/(R rate^2).
parameters:
  rate: {value: 6, min: 0, max: 12, unit: rad/s}
  R: {value: 0.5, min: 0.1, max: 1, unit: m}
  m: {value: 0.1, min: 0.01, max: 1, unit: kg}
  g: {value: 9.81, min: 0, max: 20, unit: m/s^2}
  friction: {value: 0.05, min: 0, max: 0.5, unit: N s/m}
  release: {value: 5, min: -180, max: 180, unit: deg}
coordinates:
  x: {position: R*sin(release*deg)}
  y: {position: 0, velocity: rate*R*sin(release*deg)}
  z: {position: -R*cos(release*deg)}
definitions:
  turn: rate*t
  outwards: x*cos(turn) + y*sin(turn)
kinetic: m/2 * (x'^2 + y'^2 + z'^2)
potential: m*g*z
dissipation: friction/2 * (der(outwards)^2 + z'^2)
constraints:
  holonomic:
    sphere: (x^2 + y^2 + z^2 - R^2)/2
    plane: y*cos(turn) = x*sin(turn)
outputs:
  angle: atan2(outwards, -z)
  motor_torque: -lambda(plane)*outwards
simulation: {end: 15}
view:
  - {cylinder: [0, 0, -1.35*R], radius: 0.3*R, length: 0.16*R, colour: grey}
  - {rod: [0, 0, -1.3*R], to: [0, 0, -R], radius: 0.035*R}
  - {curve: [R*sin(u)*cos(turn), R*sin(u)*sin(turn), R*cos(u)], u: [0, 2*pi], radius: 0.022*R, colour: blue}
  - {sphere: [x, y, z], radius: 0.1*R, colour: orange, trail: true}

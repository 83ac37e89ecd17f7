name: Double pendulum
topic: Pendulums
description: >
  Two rods, one hung from the other. From a high release the motion is chaotic: change an angle by a hundredth of a
  degree and the trails part within seconds, although the energy stays put. Below about 30 degrees it is regular.
parameters:
  m1: {value: 1, min: 0.1, max: 5, unit: kg}
  m2: {value: 1, min: 0.1, max: 5, unit: kg}
  l1: {value: 1, min: 0.2, max: 2, unit: m}
  l2: {value: 1, min: 0.2, max: 2, unit: m}
  g: {value: 9.81, min: 0, max: 20, unit: m/s^2}
  release1: {value: 120, min: -180, max: 180, unit: deg}
  release2: {value: 150, min: -180, max: 180, unit: deg}
coordinates:
  x1: {position: l1*sin(release1*deg)}
  y1: {position: -l1*cos(release1*deg)}
  x2: {position: l1*sin(release1*deg) + l2*sin(release2*deg)}
  y2: {position: -l1*cos(release1*deg) - l2*cos(release2*deg)}
kinetic: m1/2 * (x1'^2 + y1'^2) + m2/2 * (x2'^2 + y2'^2)
potential: g * (m1*y1 + m2*y2)
constraints:
  holonomic:
    upper: (x1^2 + y1^2 - l1^2)/2
    lower: ((x2 - x1)^2 + (y2 - y1)^2 - l2^2)/2
outputs:
  angle1: atan2(x1, -y1)
  angle2: atan2(x2 - x1, y1 - y2)
simulation: {end: 20}
view:
  - {box: [0, 0, -0.08], size: [0.24, 0.24, 0.06], colour: grey}
  - {rod: [0, 0], to: [x1, y1], radius: 0.018}
  - {rod: [x1, y1], to: [x2, y2], radius: 0.018}
  - {sphere: [x1, y1], radius: 0.11*m1^(1/3), colour: blue}
  - {sphere: [x2, y2], radius: 0.11*m2^(1/3), colour: orange, trail: true}

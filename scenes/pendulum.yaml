name: Pendulum
topic: First steps
description: >
  A mass on a rod, in Cartesian coordinates, with y measured downwards. Nothing but the constraint keeps it on its
  circle. The red arrow is the rod's pull, which comes from the multiplier: released from the horizontal, it peaks at
  three times the weight. Choose the method rk4 or euler and watch the rod stretch.
parameters:
  m: {value: 1, min: 0.1, max: 5, unit: kg}
  l: {value: 1, min: 0.2, max: 2, unit: m}
  g: {value: 1, min: 0.1, max: 10, unit: m/s^2}
  release: {value: 90, min: -179, max: 179, unit: deg}
coordinates:
  x: {position: l*cos((90 - release)*deg)}
  y: {position: l*sin((90 - release)*deg)}
kinetic: m/2 * (x'^2 + y'^2)
potential: -m*g*y
constraints:
  holonomic:
    rod: (x^2 + y^2 - l^2)/2
outputs:
  angle: atan2(x, y)
  tension: lambda(rod)*l
simulation: {end: 10}
view:
  - {box: [0, 0, -0.05*l], size: [0.16*l, 0.16*l, 0.04*l], colour: grey}
  - {curve: [l*cos(u), l*sin(u)], u: [0, 2*pi], radius: 0.003*l, colour: grey}
  - {rod: [0, 0], to: [x, -y], radius: 0.01*l}
  - {sphere: [x, -y], radius: 0.08*l, colour: blue, trail: true}
  - {arrow: [x, -y], along: [-x*tension/(5*m*g), y*tension/(5*m*g)], radius: 0.018*l, colour: red}

name: Pendulum from its Hamiltonian
topic: First steps
description: >
  The same pendulum, given by its Hamiltonian in positions and momenta, with y measured downwards. It moves exactly as
  the Lagrangian one does. The green arrow is the momentum, which the hidden constraint keeps tangent to the circle.
parameters:
  m: {value: 1, min: 0.1, max: 5, unit: kg}
  l: {value: 1, min: 0.2, max: 2, unit: m}
  g: {value: 1, min: 0.1, max: 10, unit: m/s^2}
  release: {value: 90, min: -179, max: 179, unit: deg}
coordinates:
  x: {position: l*cos((90 - release)*deg), momentum: 0}
  y: {position: l*sin((90 - release)*deg), momentum: 0}
hamiltonian: (mom(x)^2 + mom(y)^2)/(2*m) - m*g*y
constraints:
  holonomic:
    rod: (x^2 + y^2 - l^2)/2
outputs:
  angle: atan2(x, y)
  angular_momentum: y*mom(x) - x*mom(y)
simulation: {end: 10}
view:
  - {box: [0, 0, -0.05*l], size: [0.16*l, 0.16*l, 0.04*l], colour: grey}
  - {curve: [l*cos(u), l*sin(u)], u: [0, 2*pi], radius: 0.003*l, colour: grey}
  - {rod: [0, 0], to: [x, -y], radius: 0.01*l}
  - {sphere: [x, -y], radius: 0.08*l, colour: purple, trail: true}
  - {arrow: [x, -y], along: [mom(x)*sqrt(l/g)/(3*m), -mom(y)*sqrt(l/g)/(3*m)], radius: 0.018*l, colour: green}

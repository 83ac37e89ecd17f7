name: Chain of rigid links
topic: Pendulums
description: >
  Rigid links on ball joints are laid out as a level arc and let go. The chain falls, twists and whips its
  free end about. Raise N: the cost of a step grows only in proportion.
gravity: [0, 0, -9.81]
parameters:
  N: {value: 20, min: 1, max: 100}
definitions:
  # The joints, 0.1 m apart on a third of a circle.
  turn: 2*pi/(3*N)
  radius: 0.05/sin(turn/2)
  jx[i=0..N]: radius*sin(i*turn)
  jy[i=0..N]: radius*(1 - cos(i*turn))
bodies:
  link[0]: {fixed: true, shape: {sphere: 0.03}}
  link[i=1..N]:
    mass: 0.1
    position: ["(jx[i-1] + jx[i])/2", "(jy[i-1] + jy[i])/2", 0]
    orientation: (i - 1/2)*turn
    shape: {box: [0.09, 0.04, 0.02]}
joints:
  ball[i=1..N]: {type: spherical, between: ["link[i-1]", "link[i]"], at: ["jx[i-1]", "jy[i-1]", 0]}
simulation: {end: 5, tolerance: 1.0e-6}

name: Slider-crank
topic: Linkages
description: >
  A flywheel coasts, and drives a piston through a connecting rod. The flywheel slows at mid-stroke, when the
  piston holds most of the energy, and hurries through the dead centres. Plot bearing.rate, and bore.fy for
  the side thrust on the piston.
planar: true
parameters:
  r: {value: 0.2, min: 0.05, max: 0.28, unit: m}
  L: {value: 0.7, min: 0.5, max: 1, unit: m}
  piston_mass: {value: 3, min: 0.1, max: 10, unit: kg}
  speed: {value: 6, min: 0, max: 20, unit: rad/s}
bodies:
  cylinder:
    fixed: true
    shape:
      - {box: [2*r + 0.3, 0.02, 0.14], at: [L, 0.135, 0]}
      - {box: [2*r + 0.3, 0.02, 0.14], at: [L, -0.135, 0]}
  flywheel:
    mass: 4
    position: [0, 0, -0.04]
    shape: {disc: {radius: 0.3, thickness: 0.04}}
  rod:
    mass: 0.5
    shape: {rod: {from: [r, 0], to: [r + L, 0], radius: 0.02}}
  piston:
    mass: piston_mass
    position: [r + L, 0]
    shape: {box: [0.2, 0.24, 0.03]}
joints:
  bearing: {type: revolute, between: [ground, flywheel], at: [0, 0], rate: speed}
  crank_pin: {type: revolute, between: [flywheel, rod], at: [r, 0]}
  wrist_pin: {type: revolute, between: [rod, piston], at: [r + L, 0]}
  bore: {type: prismatic, between: [cylinder, piston], axis: [1, 0]}
simulation: {end: 10}

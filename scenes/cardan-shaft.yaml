name: Cardan shaft
topic: Linkages
description: >
  The motor turns evenly, but one universal joint makes the middle shaft hurry and lag twice in each turn. A
  second joint, bent back by as much, undoes it. Plot middle_rate beside outlet.rate, then turn the second
  joint's phase to 90 degrees and see the unevenness double.
parameters:
  speed: {value: 3, min: 0, max: 10, unit: rad/s}
  bend: {value: 35*deg, min: 0, max: 60*deg, unit: rad}
  phase: {value: 0, min: 0, max: 90*deg, unit: rad}
definitions:
  ex: cos(bend)   # the far end of the middle shaft
  ez: sin(bend)
  # The arms of the second cross: one on the middle shaft, one on the output.
  ux: -sin(phase)*ez
  uy: cos(phase)
  uz: sin(phase)*ex
bodies:
  input:
    shape:
      - {cylinder: {radius: 0.025, from: [-0.6, 0, 0], to: [-0.08, 0, 0]}, mass: 1}
      - {disc: {radius: 0.16, thickness: 0.04, axis: x}, at: [-0.5, 0, 0], mass: 2}
      - {box: [0.025, 0.05, 0.19], at: [-0.08, 0, 0], mass: 0}
      - {box: [0.11, 0.05, 0.02], at: [-0.03, 0, 0.085], mass: 0}
      - {box: [0.11, 0.05, 0.02], at: [-0.03, 0, -0.085], mass: 0}
  middle:
    position: [ex/2, 0, ez/2]
    orientation: {axis: y, angle: -bend}
    shape:
      - {cylinder: {radius: 0.025, length: 0.84, axis: x}, mass: 2}
      - {box: [0.025, 0.19, 0.05], offset: [-0.42, 0, 0], mass: 0}
      - {box: [0.11, 0.02, 0.05], offset: [-0.47, 0.085, 0], mass: 0}
      - {box: [0.11, 0.02, 0.05], offset: [-0.47, -0.085, 0], mass: 0}
      - {box: [0.025, 0.19, 0.05], offset: [0.42, 0, 0], orientation: {x: phase}, mass: 0}
      - {box: [0.11, 0.02, 0.05], offset: [0.47, 0.085*cos(phase), 0.085*sin(phase)], orientation: {x: phase}, mass: 0}
      - {box: [0.11, 0.02, 0.05], offset: [0.47, -0.085*cos(phase), -0.085*sin(phase)], orientation: {x: phase}, mass: 0}
  output:
    position: [ex + 0.5, 0, ez]
    orientation: {axis: x, angle: "atan2(uz, uy)"}
    shape:
      - {disc: {radius: 0.16, thickness: 0.04, axis: x}, mass: 2}
      - {cylinder: {radius: 0.025, length: 0.52, axis: x}, offset: [-0.16, 0, 0], mass: 0}
      - {box: [0.025, 0.05, 0.19], offset: [-0.42, 0, 0], mass: 0}
      - {box: [0.11, 0.05, 0.02], offset: [-0.47, 0, 0.085], mass: 0}
      - {box: [0.11, 0.05, 0.02], offset: [-0.47, 0, -0.085], mass: 0}
joints:
  motor: {type: revolute, between: [ground, input], at: [-0.6, 0, 0], axis: x, drive: speed*t}
  first: {type: universal, between: [input, middle], at: [0, 0, 0], axes: [z, y]}
  second: {type: universal, between: [middle, output], at: [ex, 0, ez], axes: [[ux, uy, uz], [0, -uz, uy]]}
  outlet: {type: cylindrical, between: [ground, output], at: [ex + 0.6, 0, ez], axis: x}
outputs:
  middle_rate: middle.wx*ex + middle.wz*ez
view:
  - camera: {from: [0.4, -2, 0.7], up: [0, 0, 1]}
simulation: {end: 10}

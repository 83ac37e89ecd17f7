# R. Bricard's linkage (1897), with the data of the IFToMM Library of Computational Benchmark Problems.
name: Bricard's linkage, from bodies
topic: Linkages
description: >
  Five bars and six hinges on the edges of a cube. Thirty equations bind thirty freedoms, so by counting it is
  rigid; yet one equation follows from the others, and it swings under its own weight.
gravity: [0, -9.81, 0]
parameters:
  side: {value: 0.1, min: 0.02, max: 0.2, unit: m}
bodies:
  bar1: {mass: 1, position: [0.5, 0, 0], shape: {box: [1, side, side]}}
  bar2: {mass: 1, position: [1, -0.5, 0], shape: {box: [side, 1, side]}}
  bar3: {mass: 1, position: [1, -1, 0.5], shape: {box: [side, side, 1]}, trail: true}
  bar4: {mass: 1, position: [0.5, -1, 1], shape: {box: [1, side, side]}}
  bar5: {mass: 1, position: [0, -0.5, 1], shape: {box: [side, 1, side]}}
  frame: {fixed: true, position: [0, 0, 0.5], shape: {box: [side, side, 1]}}
joints:
  hinge0: {type: revolute, between: [frame, bar1], at: [0, 0, 0], axis: y}
  hinge1: {type: revolute, between: [bar1, bar2], at: [1, 0, 0], axis: z}
  hinge2: {type: revolute, between: [bar2, bar3], at: [1, -1, 0], axis: x}
  hinge3: {type: revolute, between: [bar3, bar4], at: [1, -1, 1], axis: y}
  hinge4: {type: revolute, between: [bar4, bar5], at: [0, -1, 1], axis: z}
  hinge5: {type: revolute, between: [bar5, frame], at: [0, 0, 1], axis: x}
simulation: {end: 10}

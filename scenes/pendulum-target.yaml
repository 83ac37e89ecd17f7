extends: pendulum
name: Pendulum with an appointment
topic: Boundary value problems
description: >
  How hard must the pendulum be pushed from the bottom to be at the target angle at the given time? The scene's own
  start is only the first guess; the answer is the first row's velocity.
parameters:
  release: 0
  target: {value: 120, min: -170, max: 170, unit: deg}
  arrival: {value: 1.5, min: 0.2, max: 3, unit: s}
interval: [0, arrival]
conditions:
  - start(angle) = release*deg
  - end(angle) = target*deg

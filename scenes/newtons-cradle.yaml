name: Newton's cradle
topic: Impacts and friction
description: >
  As many balls leave the row as strike it. The secret is the hair's breadth between them, which makes one blow a chain
  of blows between pairs. Close the gap and each group moves as one body. Lower the restitution and all end up swinging together.
parameters:
  N: {value: 5, min: 2, max: 9}
  lifted: {value: 2, min: 1, max: 4}
  release: {value: 35*deg, min: 0, max: 80*deg, unit: rad}
  restitution: {value: 1, min: 0.5, max: 1}
  gap: {value: 1e-5, min: 0, max: 1e-3, unit: m}
  r: 0.025
  l: 0.25
definitions:
  hook[i=1..N]: (i - (N + 1)/2) * (2*r + gap)
  swing[i=1..N]: if(i <= lifted, release, 0)
  half: (N + 1)*r
planar: true
gravity: [0, -9.81]
bodies:
  ball[i=1..N]:
    mass: 0.5
    inertia: 0
    position: ["hook[i] - l*sin(swing[i])", "-l*cos(swing[i])"]
    shape: {sphere: r}
    colour: steelblue
constraints:
  holonomic:
    wire[i=1..N]: sqrt((ball[i].x - hook[i])^2 + ball[i].y^2) = l
contacts:
  click[i=1..N-1]: {between: ["ball[i]", "ball[i+1]"], restitution: restitution}
simulation: {end: 6}
view:
  - camera: {from: [0.35, 0.25, 1], up: y}
  - {box: [0, -l - 2.6*r], size: [2*half + 0.04, 0.016, 0.2], colour: brown}
  - for: j=0..1                          # the front and the back
    group: [0, 0, 0.16*j - 0.08]
    shapes:
      - {rod: [-half, 0], to: [half, 0], radius: 0.004}
      - {for: i=0..1, rod: [(2*i - 1)*half, 0], along: [0, -l - 2.6*r], radius: 0.004}
      - {for: i=0..1, sphere: [(2*i - 1)*half, 0], radius: 0.004}
      - {for: i=1..N, rod: ["hook[i]", 0], to: ["ball[i].x", "ball[i].y", 0.08 - 0.16*j], radius: 0.0007}
  - {trail: ["ball[N].x", "ball[N].y"], colour: steelblue}

name: Tippe top
topic: Impacts and friction
description: >
  Spun fast enough, this top turns itself over and rises onto its stem, lifting its centre of mass at the cost of its
  spin. Sliding friction does it: with none, or with too slow a spin, it stays as it is.
parameters:
  spin: {value: 200, min: 20, max: 300, unit: rad/s}
  friction: {value: 0.15, min: 0, max: 0.6}
  lean: {value: 0.2, min: 0.01, max: 0.5, unit: rad}
  m: 0.015
  r: 0.018
  low: 0.2*r                             # the centre of mass, below that of the sphere
  tip: 0.25*r
  stem: 0.95*r                           # from the sphere's centre to that of the stem's tip
gravity: [0, 0, -9.81]
bodies:
  table: {fixed: true, shape: {plane: {normal: z}}}
  top:
    mass: m
    inertia: [0.38*m*r^2, 0.38*m*r^2, 0.4*m*r^2]
    position: [0, 0, r - low*cos(lean)]
    orientation: {x: lean}
    angular_velocity: [0, 0, spin]
    shape:
      - {sphere: r, offset: [0, 0, low], opacity: 0}    # the view draws it, with its cap cut off
      - {sphere: tip, offset: [0, 0, low + stem], colour: tan}
contacts:
  touch: {between: [table, top], friction: friction}
outputs:
  tilt: {value: "acos(1 - 2*(top.qx^2 + top.qy^2))", unit: rad}
simulation: {end: 5}
view:
  - camera: {from: [0.4, -1, 0.25], follow: [top.x, top.y, r]}
  - for: i=0..1
    surface: [r*sin(u)*cos(v), r*sin(u)*sin(v), low + r*cos(u)]
    u: [0.65, pi]
    v: [pi*i, pi*i + pi/2]
    body: top
    colour: red
  - for: i=0..1
    surface: [r*sin(u)*cos(v), r*sin(u)*sin(v), low + r*cos(u)]
    u: [0.65, pi]
    v: [pi*i + pi/2, pi*i + pi]
    body: top
    colour: yellow
  - {cylinder: [0, 0, low + stem/2 - r/4], radius: tip, length: stem + r/2, body: top, colour: tan}
  - {trail: [top.x, top.y, 0], colour: grey}

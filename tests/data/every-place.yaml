# Small scenes that between them have every kind of map, and every key that takes one of a list of words.
# schema_test.cpp changes each node in turn, so a key that stands here has its forms checked too.

- format: 1
  name: Slider
  description: It slides.
  topic: Tests
  parameters: {m: 1, k: {value: 1, min: 0, max: 2, unit: N/m}}
  coordinates: {x: {position: 1, velocity: 0, hold: true, unit: m}, y: 1}
  definitions: {stretch: x}
  kinetic: x'^2 + y'^2
  potential: x^2
  dissipation: x'^2
  forces: {x: 1}
  constraints: {holonomic: {tie: x = y}, nonholonomic: [x' = y']}
  outputs: {twice: 2*x, thrice: {value: 3*x, unit: m}}
  events: {home: {when: x, direction: rising, action: stop}}
- {coordinates: {x: 0}, lagrangian: x'^2, simulation: {start: 0, end: 1, stages: 2, step: 0.1, sample: 0.1}}
- coordinates: {x: {momentum: 1}}
  hamiltonian: mom(x)^2
  simulation: {tolerance: 1e-6, method: gauss, projection: full, reformulation: direct}
- {extends: pendulum, name: Another, outputs: {twice: 2*x}, dissipation: x'^2, view: [{sphere: [x, y]}]}

- coordinates: {x: 0}
  kinetic: x'^2
  view:
    - {camera: {from: [1, 1, 1], up: [0, 1], follow: [x, 0]}}
    - {sphere: [x, 0], radius: 1, colour: red, opacity: 1, trail: true, for: i=1..2}
    - {ellipsoid: [x, 0], size: [1, 1, 2], angle: x}
    - {box: [x, 0], size: [1, 1], orientation: {rpy: [0, 0, x]}}
    - {disc: [x, 0], thickness: 1, axis: [0, 1]}
- coordinates: {x: 0}
  kinetic: x'^2
  view:
    - {cylinder: [x, 0], length: 1, orientation: [{x: 1}, {axis: [0, 1], angle: 1}, {quaternion: [1, 0, 0, 0]}]}
    - {rod: [0, 0], to: [x, 0]}
    - {spring: [0, 0], along: [x, 0]}
    - {arrow: [0, 0], to: [x, 0], color: red}
- coordinates: {x: 0}
  kinetic: x'^2
  view:
    - {curve: [u, 0], u: [0, 1]}
    - {surface: [u, v], v: [0, 1]}
    - {trail: [x, 0]}
    - {mesh: [x, 0], file: absent.stl}
    - {label: [x, 0], text: Here}
    - {group: [x, 0], shapes: [{sphere: [0, 0]}]}

- gravity: [0, -1]
  planar: true
  bodies:
    a: {mass: 1, inertia: 1, position: [1, 0], orientation: 1, velocity: [0, 0], angular_velocity: 1, trail: true}
    post: {fixed: true, colour: red}
  springs: {s: {between: [ground, a], at: [[0, 0], [1, 0]], stiffness: 1, damping: 1, length: 1, force: 1}}
  loads: {push: {body: a, force: [1, 0], torque: 1, at: [1, 0], axes: body}}
  view: [{sphere: [0, 0], body: a}]
- bodies:
    a: {mass: 1, inertia: [1, 1, 1], orientation: {axis: z, angle: 1}, angular_velocity: [0, 0, 1]}
    b: {mass: 1, orientation: [{rpy: [0, 0, 1]}, {quaternion: [1, 0, 0, 0]}, {x: 1}]}
- bodies:
    a:
      density: 1
      shape:
        - {box: [1, 1, 1], at: [0, 0], orientation: {z: 1}, mass: 1, colour: red, opacity: 1, trail: true}
        - {ellipsoid: [1, 1, 1], offset: [0, 0]}
        - {sphere: {radius: 1}}
- bodies:
    a:
      fixed: true
      shape:
        - {cylinder: {radius: 1, length: 1, axis: x}}
        - {disc: {radius: 1, thickness: 1}, axis: x}
        - {rod: {from: [0, 0], to: [1, 0]}}
        - {mesh: absent.stl, scale: 2}
    b: {mass: 1, shape: {sphere: 1}}

- planar: true
  bodies: {a: {mass: 1}, b: {mass: 1}}
  joints:
    hinge: {type: revolute, between: [ground, a], at: [0, 0], axis: z, angle: 1, rate: 1, effort: 1, stiffness: 1}
    rail: {type: prismatic, between: [ground, b], axis: x, drive: t, damping: 1}
    rack: {type: gear, between: [hinge, rail], ratio: 1}
- planar: true
  bodies: {a: {mass: 1, position: [0, 1]}}
  joints:
    weld: {type: fixed, between: [ground, a]}
    tie: {type: distance, between: [ground, a], length: 1}
    edge: {type: blade, between: [ground, a], direction: x, normal: z}
    tyre: {type: rolling, between: [ground, a], normal: y, radius: 1, centre: [0, 1]}
- bodies: {a: {mass: 1}}
  joints:
    sleeve: {type: cylindrical, between: [ground, a], at: [0, 0], axis: x, distance: 1}
    ball: {type: spherical, between: [ground, a], at: [0, 0]}
    cross: {type: universal, between: [ground, a], at: [0, 0], axes: [x, y]}
    table: {type: planar, between: [ground, a], axis: z}

- coordinates: {x: 1, y: 1}
  kinetic: x'^2 + y'^2
  constraints:
    unilateral: {wall: x >= 0, floor: {gap: y, slip: x', friction: {static: 1, kinetic: 1}, restitution: 1}}
  events: {wrap: {when: x - 2, if: y < 1, set: {x: 1}}}
- planar: true
  bodies:
    floor: {fixed: true, shape: {plane: {normal: y}}}
    a: {mass: 1, position: [0, 1], shape: {sphere: 1}}
  joints:
    rail: {type: prismatic, between: [ground, a], axis: y, limits: [0, 1], restitution: 1, friction: 1}
    cord: {type: rope, between: [ground, a], length: 2, restitution: 1}
  contacts: {foot: {between: [floor, a], friction: 1, restitution: 1}}

- name: Decay
  unknowns: {y: {guess: 1}, z: 1}
  equations: [y' = -y, {slave: z = y}]
  interval: [0, 1]
  conditions: {first: start(y) = 1}
  exact: {y: exp(-t)}
  outputs: {twice: {value: 2*y}}
- {unknowns: [y], equations: y' = -y, interval: [0, 1], conditions: periodic}
- unknowns: [y]
  equations: {decay: y' = -y}
  interval: [0, 1]
  conditions: [start(y) = 1]
  solver: {method: gauss, stages: 2, intervals: 4, sample: 0.1, projection: full, reformulation: direct, points: gauss,
           functional: c, continuity: weighting, linearize: false}

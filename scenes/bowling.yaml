name: Bowling ball
topic: Impacts and friction
description: >
  The ball skids at first, and its side spin bends its path into a parabola: the hook. Once it rolls it goes straight.
  The friction decides where that happens, but not how fast or which way it then goes.
parameters:
  speed: {value: 7.5, min: 3, max: 11, unit: m/s}
  aim: {value: -1.2*deg, min: -4*deg, max: 4*deg, unit: rad}
  side_spin: {value: 11, min: -40, max: 40, unit: rad/s}
  roll: {value: 10, min: -40, max: 80, unit: rad/s}
  friction: {value: 0.09, min: 0.02, max: 0.3}
  r: 0.108
  length: 18.29                          # from the foul line to the first pin
gravity: [0, 0, -9.81]
bodies:
  lane: {fixed: true, shape: {plane: {normal: z}, opacity: 0}}
  ball:
    mass: 7
    position: [0, -0.3, r]
    velocity: [speed*cos(aim), speed*sin(aim), 0]
    angular_velocity: [-side_spin, roll, 0]
    shape: {sphere: r}
    colour: blue
contacts:
  track: {between: [lane, ball], friction: friction}
events:
  pins: {when: ball.x = length - r - 0.06, action: stop}
simulation: {end: 5}
view:
  - camera: {from: [-1, -0.12, 0.2], follow: [ball.x, 0, 0.1]}
  - {sphere: [ball.x, 0, 0.25], radius: 0.28, opacity: 0}    # keeps the camera at a distance
  - {box: [9.4, 0, -0.02], size: [20, 1.06, 0.04], colour: burlywood}
  - {for: i=0..1, box: [9.4, 1.3*i - 0.65, -0.04], size: [20, 0.24, 0.02], colour: grey}
  - {for: "k=0..3, i=-3..3", disc: [4.6*k + 0.9 - 0.15*abs(i), 0.135*i, 0], radius: 0.02, thickness: 0.002, colour: brown}
  - for: "row=0..3, i=0..row"
    group: [length + 0.264*row, 0.305*(i - row/2), 0]
    colour: ivory
    shapes:
      - {ellipsoid: [0, 0, 0.125], size: [0.12, 0.12, 0.27]}
      - {cylinder: [0, 0, 0.265], radius: 0.024, length: 0.06, colour: red}
      - {ellipsoid: [0, 0, 0.33], size: [0.064, 0.064, 0.1]}
  - {trail: [ball.x, ball.y, 0.004], colour: red}
